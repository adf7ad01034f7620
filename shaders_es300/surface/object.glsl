// The scene's one object.
uniform mat4 uModel;               // from the mesh to the world
uniform mat4 uModelViewProjection; // projection * view * uModel
// The model matrix would tilt normals off the surface wherever it stretches.
uniform mat3 uNormalMatrix; // the inverse transpose of mat3(uModel), at any size

in vec3 aPosition;

vec3 worldPosition() {
    return (uModel * vec4(aPosition, 1.0)).xyz;
}

vec4 clipPosition() {
    return uModelViewProjection * vec4(aPosition, 1.0);
}

vec3 worldNormal(vec3 n) {
    return uNormalMatrix * n;
}
#if NORMAL_MAP

// A tangent lies in the surface, so the model matrix is right for it. A mirror flips its hand.
vec4 worldTangent(vec4 t) {
    return vec4(normalize(mat3(uModel) * t.xyz), t.w * sign(determinant(uNormalMatrix)));
}
#endif

