#version 300 es

uniform mat4 uViewProjection;

in vec3 aPosition;
in vec3 aNormal;
#include "instance.glsl"

#if PER_VERTEX
#include "lighting.glsl"
#if ONE_COLOR
out vec3 vColor;
#else
out vec3 vDiffuse;
#if SPECULAR
out vec3 vSpecular;
#endif
#endif
#if DOUBLE_SIDED
out vec3 vBackDiffuse;
#if SPECULAR
out vec3 vBackSpecular;
#endif
#endif
#endif
#if PER_FRAGMENT || REFLECTION
out vec3 vPosition;
out vec3 vNormal;
#endif
#if TEXTURED
in vec2 aTexCoor;
out vec2 vTexCoor;
#endif
#if VERTEX_COLOR
in vec3 aColor;
out vec3 vVertexColor;
#endif
#if CHECKER
uniform vec4 uCheckerGrid; // xyz: where the mesh's origin is, in cells; w: cells per unit
out vec3 vCell;
#endif
#if NORMAL_MAP
in vec4 aTangent; // xyz: along +u; w: -1 where the texture is mirrored
out vec4 vTangent;
#endif

void main() {
    vec3 position = worldPosition(aPosition);
    vec3 N = normalize(worldNormal(aNormal));
    gl_Position = uViewProjection * vec4(position, 1.0);

#if PER_VERTEX
#if SHADOWS
    lookUpShadows(position, N);
#endif
    Lit lit = lightSurface(position, N);
#if ONE_COLOR
    vColor = lit.diffuse + lit.specular; // no map tells them apart, so one varying will do
#else
    vDiffuse = lit.diffuse;
#if SPECULAR
    vSpecular = lit.specular;
#endif
#endif
#if DOUBLE_SIDED
    // A vertex cannot know which side will face the eye, so it lights both.
#if SHADOWS
    lookUpShadows(position, -N);
#endif
    lit = lightSurface(position, -N);
    vBackDiffuse = lit.diffuse;
#if SPECULAR
    vBackSpecular = lit.specular;
#endif
#endif
#endif
#if PER_FRAGMENT || REFLECTION
    vPosition = position;
    vNormal = N;
#endif
#if TEXTURED
    vTexCoor = aTexCoor;
#endif
#if VERTEX_COLOR
    vVertexColor = aColor;
#endif
#if CHECKER
    vCell = aPosition * uCheckerGrid.w + uCheckerGrid.xyz;
#endif
#if NORMAL_MAP
    vTangent = worldTangent(aTangent);
#endif
}
