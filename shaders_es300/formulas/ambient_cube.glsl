// The columns are the irradiance on faces that look along +X, +Y and +Z, and along -X, -Y and -Z.
vec3 ambientCube(mat3 positive, mat3 negative, vec3 N) {
    vec3 along = max(N, 0.0), against = min(N, 0.0);
    return positive * (along * along) + negative * (against * against);
}
