#include "lighting/power.glsl"
uniform highp float uShininess; // the highlight's exponent

// Near 1, a 16-bit cosine steps by 0.0005, which shininess 256 turns into 12%: keep it highp.
highp float shine(highp vec3 N, highp vec3 V, highp vec3 L) {
#if BLINN
    highp vec3 H = L + V; // zero with the light straight behind
    return power(dot(N, H) * inversesqrt(max(dot(H, H), 1e-4)), uShininess);
#else
    // The same as reflect(-L, N) against V, but this reflection serves every light.
    return power(dot(reflect(-V, N), L), uShininess);
#endif
}

