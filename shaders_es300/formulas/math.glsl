const highp float PI = 3.14159265;

// max(x, 0)^n. GLSL leaves pow() undefined for a negative base, and for 0^0.
highp float power(highp float x, highp float n) {
    return pow(max(x, 1e-37), n);
}

highp vec3 safeNormalize(highp vec3 v) {
    return v * inversesqrt(max(dot(v, v), 1e-37));
}

// Up to a positive scale. As cofactors it needs no division, so it serves a flattened object too.
highp mat3 inverseTranspose(highp mat3 m) {
    m /= max(length(m[0]) + length(m[1]) + length(m[2]), 1e-37); // or the products could overflow
    highp mat3 cofactors = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
    return dot(m[0], cofactors[0]) < 0.0 ? -cofactors : cofactors;
}
