// Khronos PBR Neutral. Ordinary colours pass almost unchanged, and bright ones fade towards white.
vec3 pbrNeutral(highp vec3 color) {
    const float F0 = 0.04, knee = 0.8 - F0, desaturation = 0.15;
    highp float darkest = min(color.r, min(color.g, color.b));
    color -= darkest < 2.0 * F0 ? darkest - darkest * darkest / (4.0 * F0) : F0;

    highp float peak = max(max(color.r, max(color.g, color.b)), knee);
    highp float newPeak = 1.0 - (1.0 - knee) * (1.0 - knee) / (peak + 1.0 - 2.0 * knee);
    highp float saturation = 1.0 / (desaturation * (peak - newPeak) + 1.0);
    return mix(vec3(newPeak), color * (newPeak / peak), saturation);
}
