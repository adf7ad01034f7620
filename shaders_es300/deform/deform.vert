#version 300 es
// Morphs and skins each vertex once for each pose. Transform feedback keeps the result, which
// every later shader then reads as an ordinary mesh.
#include "formulas/math.glsl"

in vec3 aPosition;
in vec3 aNormal;
in vec4 aTangent;
in vec4 aJoints;
in vec4 aWeights;
in vec4 aJoints2;
in vec4 aWeights2;

// For each instance: three rows for each joint's matrix, then (weight, target) for each morph
// target in use, ended by a weight of 0.
uniform highp sampler2DArray sPoses;
uniform int uPoseSize;
uniform int uFirstMorph;
// For each target and vertex: what it adds to the position, the normal and the tangent.
uniform highp sampler2DArray sMorphTargets;
uniform int uVertexCount;

out vec3 vPosition;
out vec3 vNormal;
out vec4 vTangent;

// A texture as one long array, which has no limit as low as that of uniforms.
vec4 element(highp sampler2DArray array, int i) {
    const int mask = (1 << SIDE_BITS) - 1;
    return texelFetch(array, ivec3(i & mask, i >> SIDE_BITS & mask, i >> 2 * SIDE_BITS), 0);
}

void morph(inout vec3 position, inout vec3 normal, inout vec3 tangent) {
    for (int i = gl_InstanceID * uPoseSize + uFirstMorph;; i++) {
        vec4 used = element(sPoses, i);
        if (used.x == 0.0) break;
        int first = (int(used.y) * uVertexCount + gl_VertexID) * MORPHED_VECTORS;
        position += used.x * element(sMorphTargets, first).xyz;
        if (MORPHED_VECTORS > 1) normal += used.x * element(sMorphTargets, first + 1).xyz;
        if (MORPHED_VECTORS > 2) tangent += used.x * element(sMorphTargets, first + 2).xyz;
    }
}

// Its columns are the matrix's rows.
mat3x4 jointMatrix(float joint) {
    int i = gl_InstanceID * uPoseSize + 3 * int(joint);
    return mat3x4(element(sPoses, i), element(sPoses, i + 1), element(sPoses, i + 2));
}

// A loop that cannot be unrolled: fetching all the joints at once spills registers on V3D and Mali.
mat3x4 blendJoints(vec4 joints, vec4 weights) {
    mat3x4 rows = mat3x4(0.0);
    do {
        rows += weights.x * jointMatrix(joints.x);
        joints = joints.yzwx;
        weights = vec4(weights.yzw, 0.0);
    } while (weights != vec4(0.0));
    return rows;
}

void skin(inout vec3 position, inout vec3 normal, inout vec3 tangent) {
    mat3x4 rows = blendJoints(aJoints, aWeights);
#if EIGHT_JOINTS
    rows += blendJoints(aJoints2, aWeights2);
#endif
    position = vec4(position, 1.0) * rows;
    normal = normal * inverseTranspose(mat3(rows));
    tangent = tangent * mat3(rows);
}

void main() {
    vec3 position = aPosition, normal = vec3(0.0), tangent = vec3(0.0);
#if NORMALS
    normal = aNormal;
#endif
#if TANGENTS
    tangent = aTangent.xyz;
#endif
#if MORPHED_VECTORS
    morph(position, normal, tangent);
#endif
#if SKIN
    skin(position, normal, tangent);
#endif
    vPosition = position;
#if NORMALS
    vNormal = safeNormalize(normal);
#endif
#if TANGENTS
    vTangent = vec4(safeNormalize(tangent), aTangent.w);
#endif
    gl_Position = vec4(0.0);
    gl_PointSize = 1.0;
}
