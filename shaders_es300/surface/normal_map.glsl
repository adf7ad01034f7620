uniform mediump sampler2D sNormalMap; // red along +u, green along +v, blue along the normal
#if NORMAL_STRENGTH
uniform mat2 uNormalStrength; // normal_strength, turned as a model's map is turned
#endif
in highp vec4 vTangent;

highp vec3 mappedNormal(highp vec3 N) {
    highp vec3 T = vTangent.xyz - N * dot(N, vTangent.xyz);
    T *= inversesqrt(max(dot(T, T), 1e-4)); // tangents cancel at a pole
    highp vec3 B = cross(N, T) * vTangent.w;
    highp vec3 n = texture(sNormalMap, NORMAL_UV).rgb * 2.0 - 1.0;
#if NORMAL_STRENGTH
    n.xy = uNormalStrength * n.xy;
#endif
    return normalize(n.x * T + n.y * B + n.z * N);
}

