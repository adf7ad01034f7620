// A place on a surface, in the world.
struct Point {
    highp vec3 position;
    highp vec3 N; // the unit normal, on the side that is seen
#if SHADOWS
    highp vec3 unbentN; // the same, before any normal map
#endif
#if GGX
    highp float roughness;
#endif
};

#if GGX
uniform highp float uRoughness; // the material's roughness; per vertex, times its map's average
#endif
#if METALLIC_ROUGHNESS_MAP && !VERTEX_STAGE
uniform mediump sampler2D sMetallicRoughnessMap;
#endif
Point pointAt(highp vec3 position, highp vec3 N) {
    Point point;
    point.position = position;
    point.N = N;
#if SHADOWS
    point.unbentN = N;
#endif
#if METALLIC_ROUGHNESS_MAP && !VERTEX_STAGE
    point.roughness = max(uRoughness * texture(sMetallicRoughnessMap, METALLIC_ROUGHNESS_UV).g, SMOOTHEST);
#elif GGX
    point.roughness = max(uRoughness, SMOOTHEST);
#endif
    return point;
}

#if PER_FRAGMENT || REFLECTION
VARYING highp vec3 vPosition;
VARYING highp vec3 vNormal;

#if VERTEX_STAGE
void sendPoint(Point point) {
    vPosition = point.position;
    vNormal = point.N;
}

#else
#if NORMAL_MAP
#include "surface/normal_map.glsl"
#endif
Point receivePoint() {
    highp vec3 N = normalize(vNormal); // interpolation shortens it
#if DOUBLE_SIDED && !PER_VERTEX
    highp float side = gl_FrontFacing ? 1.0 : -1.0;
#else
    const float side = 1.0;
#endif
    Point point = pointAt(vPosition, side * N);
#if NORMAL_MAP
    point.N = side * mappedNormal(N);
#endif
    return point;
}

#endif
#endif
