// One object in a draw of its own.
uniform mat4 uModel;               // from the mesh to the world
uniform mat4 uModelViewProjection; // projection * view * uModel

in vec3 aPosition;

vec4 clipPosition() {
    return uModelViewProjection * vec4(aPosition, 1.0);
}

#if TURNED
// The model matrix would tilt normals off the surface wherever it stretches.
uniform mat3 uNormalMatrix; // the inverse transpose of mat3(uModel), at any size

vec3 worldPosition(vec3 position) {
    return (uModel * vec4(position, 1.0)).xyz;
}

vec3 worldNormal(vec3 n) {
    return normalize(uNormalMatrix * n);
}
#else
// It is neither turned nor stretched, so uModel holds only its size and its place.
vec3 worldPosition(vec3 position) {
    return uModel[0].x * position + uModel[3].xyz;
}

vec3 worldNormal(vec3 n) {
    return n;
}
#endif
#if NORMAL_MAP

// A tangent lies in the surface, so the model matrix is right for it. A mirror flips its hand.
vec4 worldTangent(vec4 t) {
#if TURNED
    return vec4(normalize(mat3(uModel) * t.xyz), t.w * sign(determinant(uNormalMatrix)));
#else
    return t;
#endif
}
#endif

