const highp float PI = 3.14159265;

// max(x, 0)^n. GLSL leaves pow() undefined for a negative base, and for 0^0.
highp float power(highp float x, highp float n) {
    return pow(max(x, 1e-37), n);
}
