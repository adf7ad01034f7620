#include "surface/coordinates.glsl"

uniform mediump sampler2D sLinearDiffuseMap;
uniform mediump sampler2D sDiffuseSpecularMap;
uniform float uOpacity;
uniform float uAlphaCutoff;
uniform vec3 uCheckerOdd;
uniform vec3 uCheckerEven;

// The nudge keeps a face that lies on a cell boundary from speckling.
vec3 checker() {
    highp vec3 cell = floor(vCheckerCell + 0.0001);
    return fract(0.5 * (cell.x + cell.y + cell.z)) > 0.25 ? uCheckerOdd : uCheckerEven;
}

// What multiplies the material's diffuse colour at this pixel.
vec4 baseColor() {
    vec4 base = vec4(1.0);
#if SPECULAR_IN_ALPHA
    base.rgb *= texture(sDiffuseSpecularMap, DIFFUSE_UV).rgb;
#elif DIFFUSE_MAP
    base *= texture(sLinearDiffuseMap, DIFFUSE_UV);
#endif
#if VERTEX_COLOR
    base *= vVertexColor;
#endif
#if CHECKER
    base.rgb *= checker();
#endif
    return base;
}

void alphaTest(float alpha) {
    if (alpha * uOpacity < uAlphaCutoff) discard;
}
