uniform mediump sampler2D sNormalMap; // red along +u, green along +v, blue along the normal
in vec4 vTangent;

vec3 mappedNormal(vec3 N) {
    vec3 T = vTangent.xyz - N * dot(N, vTangent.xyz);
    T *= inversesqrt(max(dot(T, T), 1e-4)); // tangents cancel at a pole
    vec3 B = cross(N, T) * vTangent.w;
    vec3 n = texture(sNormalMap, vTexCoor).rgb * 2.0 - 1.0;
    return normalize(n.x * T + n.y * B + n.z * N);
}

