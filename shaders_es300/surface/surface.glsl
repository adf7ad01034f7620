#if MEDIUMP
precision mediump float;
#else
precision highp float;
#endif

#if TEXTURED
in highp vec2 vTexCoor;
#endif
#if DIFFUSE_MAP
uniform mediump sampler2D sDiffuseMap;
#endif
#if SPECULAR_MAP
uniform mediump sampler2D sSpecularMap;
#endif
#if EMISSION
uniform vec3 uEmission;
#endif
#if EMISSION_MAP
uniform mediump sampler2D sEmissionMap;
#endif
#if VERTEX_COLOR
in vec3 vVertexColor;
#endif

#include "surface/point.glsl"
#include "lighting/lit.glsl"
#if CHECKER
#include "surface/checker.glsl"
#endif
#if REFLECTION
#include "surface/reflection.glsl"
#endif
#if SRGB
#include "surface/srgb.glsl"
#endif
vec4 baseColor() {
    vec4 base = vec4(1.0);
#if DIFFUSE_MAP
    base *= texture(sDiffuseMap, vTexCoor);
#endif
#if VERTEX_COLOR
    base.rgb *= vVertexColor;
#endif
#if CHECKER
    base.rgb *= checker();
#endif
    return base;
}

// Maps, vertex colours and the checker apply per pixel in both shadings.
vec4 surfaceColor(Lit lit) {
    vec4 base = baseColor();
#if SPECULAR_MAP
    lit.specular *= texture(sSpecularMap, vTexCoor).rgb;
#elif SPECULAR_IN_ALPHA
    lit.specular *= base.a; // a grey specular map is packed there, which saves a fetch
#endif
#if TINT_SPECULAR
    lit.specular *= base.rgb;
#endif
    vec3 color = base.rgb * lit.diffuse + lit.specular;
#if EMISSION_MAP
    color += uEmission * texture(sEmissionMap, vTexCoor).rgb;
#elif EMISSION
    color += uEmission;
#endif
#if REFLECTION
    color += reflection(receivePoint());
#endif
#if SRGB
    color = encodeSrgb(color);
#endif
    return vec4(color, 1.0);
}

