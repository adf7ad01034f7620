#include "lighting/power.glsl"
uniform highp float uShininess;

// The cosine between two unit vectors.
highp float cosine(vec3 a, vec3 b) {
#if MEDIUMP
    // Near 1, 16 bits step by 0.0005, which shininess 256 turns into steps of 12%.
    // The gap between the vectors is small there, and so keeps its digits.
    highp float gap = dot(a - b, a - b);
    return 1.0 - 0.5 * gap;
#else
    return dot(a, b);
#endif
}

float shine(vec3 N, vec3 V, vec3 L) {
#if BLINN
    vec3 H = L + V;
    H *= inversesqrt(max(dot(H, H), 1e-4)); // L + V is zero with the light straight behind
    return power(cosine(N, H), uShininess);
#else
    // The same as reflect(-L, N) against V, but this reflection serves every light.
    return power(cosine(reflect(-V, N), L), uShininess);
#endif
}

