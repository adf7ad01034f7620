#include "surface/coordinates.glsl"

// A place on a surface, in the world.
struct Point {
    highp vec3 position;
    highp vec3 N; // the unit normal, on the side that is seen
    highp vec3 geometricNormal; // the same, before any normal map
    highp float roughness;
};

uniform highp vec3 uCamera;

// Normalised in highp: a squared distance passes 65504, the largest 16-bit float, at 256 units.
highp vec3 directionToEye(Point point) {
    return normalize(uCamera - point.position);
}

uniform highp float uRoughness;
uniform highp float uMeanRoughness;
uniform mediump sampler2D sMetallicRoughnessMap;

Point pointAt(highp vec3 position, highp vec3 N) {
#if !GGX
    return Point(position, N, N, 1.0);
#elif VERTEX_STAGE
    return Point(position, N, N, max(uMeanRoughness, MIN_ROUGHNESS));
#elif METALLIC_ROUGHNESS_MAP
    highp float roughness = uRoughness * texture(sMetallicRoughnessMap, METALLIC_ROUGHNESS_UV).g;
    return Point(position, N, N, max(roughness, MIN_ROUGHNESS));
#else
    return Point(position, N, N, max(uRoughness, MIN_ROUGHNESS));
#endif
}

#include "surface/normal_map.glsl"

VARYING highp vec3 vPosition;
VARYING highp vec3 vNormal;

void sendPoint(Point point) {
    vPosition = point.position;
    vNormal = point.N;
}

Point receivePoint() {
    highp vec3 N = normalize(vNormal); // interpolation shortens it
    highp float side = 1.0;
#if DOUBLE_SIDED && !PER_VERTEX
    if (!gl_FrontFacing) side = -1.0;
#endif
    Point point = pointAt(vPosition, side * N);
#if NORMAL_MAP
    point.N = side * mappedNormal(N);
#endif
    return point;
}
