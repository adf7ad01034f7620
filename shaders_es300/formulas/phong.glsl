// N, V and L are unit vectors: the normal, to the eye, and to the light. Near 1, a 16-bit cosine
// steps by 0.0005, which a shininess of 256 turns into 12%, so all of this is highp.

#include "formulas/math.glsl"

highp float lambert(highp vec3 N, highp vec3 L) {
    return max(dot(N, L), 0.0);
}

// reflect(-V, N).L equals the usual R.V, and this reflection serves every light.
highp float phong(highp vec3 N, highp vec3 V, highp vec3 L, highp float shininess) {
    return power(dot(reflect(-V, N), L), shininess);
}

highp float blinnPhong(highp vec3 N, highp vec3 V, highp vec3 L, highp float shininess) {
    highp vec3 H = L + V; // the halfway vector, which is zero with the light straight behind
    highp float NoH = dot(N, H) * inversesqrt(max(dot(H, H), 1e-4));
    return power(NoH, shininess);
}
