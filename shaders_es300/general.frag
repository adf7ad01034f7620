#version 300 es
#if MEDIUMP
precision mediump float;
#else
precision highp float;
#endif

#if PER_FRAGMENT
#include "lighting.glsl"
#else
#include "lit.glsl"
#if ONE_COLOR
in vec3 vColor;
#else
in vec3 vDiffuse;
#if SPECULAR
in vec3 vSpecular;
#endif
#endif
#if DOUBLE_SIDED
in vec3 vBackDiffuse;
#if SPECULAR
in vec3 vBackSpecular;
#endif
#endif
#endif
#if PER_FRAGMENT || REFLECTION
in highp vec3 vPosition;
in vec3 vNormal;
#endif

#include "surface.glsl"
#if NORMAL_MAP
#include "normal_map.glsl"
#endif
#if REFLECTION
#include "reflection.glsl"
#endif
#if SRGB
#include "srgb.glsl"
#endif

out vec4 fragColor;

void main() {
#if PER_FRAGMENT || REFLECTION
    vec3 N = normalize(vNormal); // interpolation shortens it
#if DOUBLE_SIDED
    float side = gl_FrontFacing ? 1.0 : -1.0;
#endif
#if PER_FRAGMENT && SHADOWS && DOUBLE_SIDED
    lookUpShadows(vPosition, side * N);
#elif PER_FRAGMENT && SHADOWS
    lookUpShadows(vPosition, N);
#endif
#if NORMAL_MAP
    N = mappedNormal(N);
#endif
#if DOUBLE_SIDED
    N *= side;
#endif
#endif
#if PER_FRAGMENT
    Lit lit = lightSurface(vPosition, N);
#elif ONE_COLOR
    Lit lit = Lit(vColor, vec3(0.0));
#elif SPECULAR
    Lit lit = Lit(vDiffuse, vSpecular);
#if DOUBLE_SIDED
    if (!gl_FrontFacing) lit = Lit(vBackDiffuse, vBackSpecular);
#endif
#else
    Lit lit = Lit(vDiffuse, vec3(0.0));
#if DOUBLE_SIDED
    if (!gl_FrontFacing) lit.diffuse = vBackDiffuse;
#endif
#endif

    vec3 color = surfaceColor(lit);
#if REFLECTION
    color += reflection(vPosition, N);
#endif
#if SRGB
    color = encodeSrgb(color);
#endif
    fragColor = vec4(color, 1.0);
}
