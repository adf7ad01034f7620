uniform mat4 uViewProjection;

in vec3 aPosition;
in vec3 aNormal;
#include "surface/instance.glsl"

#include "surface/point.glsl"
#if DOUBLE_SIDED && PER_VERTEX
// A vertex cannot know which side will face the eye, so each side has a draw of its own.
uniform float uSide;

#endif
Point placeVertex() {
    vec3 position = worldPosition(aPosition);
    vec3 N = normalize(worldNormal(aNormal));
#if DOUBLE_SIDED && PER_VERTEX
    N *= uSide;
#endif
    gl_Position = uViewProjection * vec4(position, 1.0);
    return Point(position, N, N);
}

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

// What colours each pixel, in either shading.
void sendSurface(Point point) {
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
#if REFLECTION && PER_VERTEX
    sendPoint(point);
#endif
}

