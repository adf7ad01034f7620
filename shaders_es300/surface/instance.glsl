// Many objects in one draw: each instance brings the first three rows of its model matrix.

#include "formulas/math.glsl"

uniform mat4 uVPMatrix;

in vec3 aPosition;
in vec4 aModelX;
in vec4 aModelY;
in vec4 aModelZ;
in vec4 aNormalScale;

vec3 worldPosition(vec3 position) {
    vec4 p = vec4(position, 1.0);
    return vec3(dot(aModelX, p), dot(aModelY, p), dot(aModelZ, p));
}

vec4 clipPosition() {
    return uVPMatrix * vec4(worldPosition(aPosition), 1.0);
}

vec3 worldDirection(vec3 d) {
    return vec3(dot(aModelX.xyz, d), dot(aModelY.xyz, d), dot(aModelZ.xyz, d));
}

// The model matrix alone would tilt normals off the surface wherever it stretches. They need its
// inverse transpose, which for a rotation times a scale is the same matrix with other scales.
vec3 worldNormal(vec3 normal) {
    return normalize(worldDirection(normal * aNormalScale.xyz));
}

vec3 shearedWorldNormal(vec3 normal) {
    return normalize(normal * inverseTranspose(mat3(aModelX.xyz, aModelY.xyz, aModelZ.xyz)));
}

vec4 worldTangent(vec4 t) {
    return vec4(normalize(worldDirection(t.xyz)), t.w * aNormalScale.w);
}
