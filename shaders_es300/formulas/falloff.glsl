#include "formulas/math.glsl"

// k is (kc, kl, kq). Squared distances pass 65504, the largest 16-bit float, at 256 units: keep
// them highp.
highp float attenuation(highp float d, highp vec3 k) {
    return 1.0 / (k.x + d * (k.y + d * k.z));
}

// c is the cosine of the angle from a spot's axis, and scale is 1 / (cos inner - cos outer).
// A soft edge spans about 0.01 in cosine, which 16 bits would cut into 20 bands: keep it highp.
highp float cone(highp float c, highp float cosOuter, highp float scale, highp float exponent) {
    return clamp((c - cosOuter) * scale, 0.0, 1.0) * power(c, exponent);
}
