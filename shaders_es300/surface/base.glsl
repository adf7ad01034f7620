#include "surface/coordinates.glsl"
#if DIFFUSE_MAP
uniform mediump sampler2D sDiffuseMap;
#endif
#if MASK || BLEND
uniform float uOpacity; // the material's opacity
#endif
#if MASK
uniform float uAlphaCutoff; // the material's alpha_cutoff
#endif
#if CHECKER
#include "surface/checker.glsl"
#endif

vec4 baseColor() {
    vec4 base = vec4(1.0);
#if DIFFUSE_MAP
    base *= texture(sDiffuseMap, DIFFUSE_UV);
#endif
#if VERTEX_ALPHA
    base *= vVertexColor;
#elif VERTEX_COLOR
    base.rgb *= vVertexColor;
#endif
#if CHECKER
    base.rgb *= checker();
#endif
#if MASK || BLEND
    base.a *= uOpacity;
#endif
    return base;
}

#if MASK
void cutOut(float alpha) {
    if (alpha < uAlphaCutoff) discard;
}

#endif
