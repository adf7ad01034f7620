#include "formulas/math.glsl"

// k is (kc, kl, kq). Squared distances pass 65504, the largest 16-bit float, at 256 units: keep
// them highp.
highp float attenuation(highp float d, highp vec3 k) {
    return 1.0 / (k.x + d * (k.y + d * k.z));
}

// Takes the light smoothly to nothing at its range, as glTF does.
highp float rangeWindow(highp float d, highp float inverseRange) {
    highp float x = d * inverseRange, x2 = x * x;
    return clamp(1.0 - x2 * x2, 0.0, 1.0);
}

// c is the cosine of the angle from a spot's axis, and scale is 1 / (cos inner - cos outer).
// A soft edge spans about 0.01 in cosine, which 16 bits would cut into 20 bands: keep it highp.
highp float coneRamp(highp float c, highp float cosOuter, highp float scale) {
    return clamp((c - cosOuter) * scale, 0.0, 1.0);
}

highp float cone(highp float c, highp float cosOuter, highp float scale, highp float exponent) {
    return coneRamp(c, cosOuter, scale) * power(c, exponent);
}
