// glTF's microfacet highlight, times pi. A smooth surface's a^2 is below 16 bits' range: all highp.

// How many facets face H, times how many of those both the light and the eye can see.
highp float lobe(highp float NH, highp float NL, highp float NV, highp float roughness) {
    highp float a = roughness * roughness, a2 = a * a;
    highp float spread = NH * NH * (a2 - 1.0) + 1.0;
    highp float hidden = NL * sqrt(NV * NV * (1.0 - a2) + a2) + NV * sqrt(NL * NL * (1.0 - a2) + a2);
    return 0.5 * a2 / max(spread * spread * hidden, 1e-30);
}

// Schlick's f: at a glancing angle, every surface is a mirror.
highp float fresnel(highp float VH) {
    highp float x = 1.0 - VH, x2 = x * x;
    return x2 * x2 * x;
}

