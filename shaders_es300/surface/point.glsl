// A place on a surface, in the world.
struct Point {
    highp vec3 position;
    vec3 N;       // the unit normal, on the side that is seen
    vec3 unbentN; // the same, before any normal map
};

#if PER_FRAGMENT || REFLECTION
#if VERTEX_STAGE
out vec3 vPosition;
out vec3 vNormal;

void sendPoint(Point point) {
    vPosition = point.position;
    vNormal = point.N;
}

#else
in highp vec3 vPosition;
in vec3 vNormal;

#if NORMAL_MAP
#include "surface/normal_map.glsl"
#endif
Point receivePoint() {
    vec3 N = normalize(vNormal); // interpolation shortens it
    Point point = Point(vPosition, N, N);
#if NORMAL_MAP
    point.N = mappedNormal(N);
#endif
#if DOUBLE_SIDED && PER_FRAGMENT
    float side = gl_FrontFacing ? 1.0 : -1.0;
    point.N *= side;
    point.unbentN *= side;
#endif
    return point;
}

#endif
#endif
