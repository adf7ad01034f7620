uniform mediump sampler2D sNormalMap;
uniform mat2 uNormalStrength;
VARYING highp vec4 vTangent;

highp vec3 mappedNormal(highp vec3 N) {
    highp vec3 T = vTangent.xyz - N * dot(N, vTangent.xyz);
    T *= inversesqrt(max(dot(T, T), 1e-4)); // tangents cancel at a pole
    highp vec3 B = cross(N, T) * vTangent.w;
    highp vec3 n = texture(sNormalMap, NORMAL_UV).rgb * 2.0 - 1.0;
    n.xy = uNormalStrength * n.xy;
    return normalize(n.x * T + n.y * B + n.z * N);
}
