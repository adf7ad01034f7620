#version 300 es
// Per-fragment lighting, in world space. Inputs, with the scene's values:
//   mat4 uViewProjection         projection * view
//   vec3 aPosition               the vertex, in the mesh's own coordinates
//   vec4 aModelX                 row 0 of the model matrix; per instance, or set with
//                                glVertexAttrib
//   vec4 aModelY                 row 1 of the model matrix; per instance, or set with
//                                glVertexAttrib
//   vec4 aModelZ                 row 2 of the model matrix; per instance, or set with
//                                glVertexAttrib
//   vec4 aNormalScale            likewise: 1 / scale^2 along each axis, and -1 if mirrored, else 1
//   float uRoughness             the material's roughness; per vertex, times its map's average
//       = 0.4
//   vec3 aNormal                 its unit normal

#define SMOOTHEST 0.0525
// Many objects in one draw: each instance brings the first three rows of its model matrix.
uniform mat4 uViewProjection; // projection * view

in vec3 aPosition;
in vec4 aModelX;
in vec4 aModelY;
in vec4 aModelZ;
in vec4 aNormalScale; // xyz: in proportion to 1 / scale^2; w: -1 if the object is mirrored

vec3 worldPosition(vec3 position) {
    vec4 p = vec4(position, 1.0);
    return vec3(dot(aModelX, p), dot(aModelY, p), dot(aModelZ, p));
}

vec4 clipPosition() {
    return uViewProjection * vec4(worldPosition(aPosition), 1.0);
}

vec3 worldDirection(vec3 d) {
    return vec3(dot(aModelX.xyz, d), dot(aModelY.xyz, d), dot(aModelZ.xyz, d));
}

// The model matrix alone would tilt normals off the surface wherever it stretches. This is its
// inverse transpose, since it is a rotation times a scale.
vec3 worldNormal(vec3 n) {
    return normalize(worldDirection(n * aNormalScale.xyz));
}

// A place on a surface, in the world.
struct Point {
    highp vec3 position;
    highp vec3 N; // the unit normal, on the side that is seen
    highp vec3 unbentN; // the same, before any normal map
    highp float roughness;
};

uniform highp float uRoughness; // the material's roughness; per vertex, times its map's average
Point pointAt(highp vec3 position, highp vec3 N) {
    Point point;
    point.position = position;
    point.N = N;
    point.unbentN = N;
    point.roughness = max(uRoughness, SMOOTHEST);
    return point;
}

out highp vec3 vPosition;
out highp vec3 vNormal;

void sendPoint(Point point) {
    vPosition = point.position;
    vNormal = point.N;
}

// What colours each pixel, on its way from the vertices to the fragments.

void sendCoordinates() {
}

in vec3 aNormal;

Point placed(vec3 position, vec3 normal) {
    vec3 N = worldNormal(normal);
    return pointAt(worldPosition(position), N);
}

Point placeVertex() {
    gl_Position = clipPosition();
    return placed(aPosition, aNormal);
}

// What colours each pixel, in either shading.
void sendSurface(Point point) {
    sendCoordinates();
}

void main() {
    Point point = placeVertex();
    sendSurface(point);
    sendPoint(point);
}

// es-lighting made this for: DIRECTIONAL DIRECTIONAL_TO=2 ENVIRONMENT_LIGHT GGX LIGHTS=2 LIGHT_0=pointLight ONE_COLOR POINT POINT_TO=2 SHADOWS=1 SHADOW_0=PERSPECTIVE_OR_CUBE SPECULAR SPOT_TO=2 SRGB
