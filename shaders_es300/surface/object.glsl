// One object in a draw of its own.

uniform mat4 uMVPMatrix;
uniform mat4 uMMatrix;
uniform mat3 uNormalMatrix;

in vec3 aPosition;

vec4 clipPosition() {
    return uMVPMatrix * vec4(aPosition, 1.0);
}

#if ROTATED
vec3 worldPosition(vec3 position) {
    return (uMMatrix * vec4(position, 1.0)).xyz;
}

// The model matrix would tilt normals off the surface wherever it stretches.
vec3 worldNormal(vec3 normal) {
    return normalize(uNormalMatrix * normal);
}
#else
// It is neither rotated nor stretched, which saves a third of this shader.
vec3 worldPosition(vec3 position) {
    return uMMatrix[0].x * position + uMMatrix[3].xyz;
}

vec3 worldNormal(vec3 normal) {
    return normal;
}
#endif

// A tangent lies in the surface, so the model matrix is right for it. A mirror flips its handedness.
vec4 worldTangent(vec4 t) {
    return vec4(normalize(mat3(uMMatrix) * t.xyz), t.w * sign(determinant(uNormalMatrix)));
}
