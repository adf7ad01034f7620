// Per instance: the first three rows of the model matrix, and of its inverse transpose.
in vec4 aModelX;
in vec4 aModelY;
in vec4 aModelZ;
in vec3 aNormalX;
in vec3 aNormalY;
in vec3 aNormalZ;

vec3 worldPosition(vec3 position) {
    vec4 p = vec4(position, 1.0);
    return vec3(dot(aModelX, p), dot(aModelY, p), dot(aModelZ, p));
}

// The model matrix would tilt normals off the surface wherever it stretches.
vec3 worldNormal(vec3 n) {
    return vec3(dot(aNormalX, n), dot(aNormalY, n), dot(aNormalZ, n));
}
#if NORMAL_MAP

// A tangent lies in the surface, so the model matrix is right for it. A mirror flips its hand.
vec4 worldTangent(vec4 t) {
    vec3 along = vec3(dot(aModelX.xyz, t.xyz), dot(aModelY.xyz, t.xyz), dot(aModelZ.xyz, t.xyz));
    return vec4(normalize(along), t.w * sign(dot(cross(aNormalX, aNormalY), aNormalZ)));
}
#endif
