#if ONE_OBJECT
#include "surface/object.glsl"
#else
#include "surface/instance.glsl"
#endif
#include "surface/point.glsl"
#include "surface/coordinates.glsl"
#if BOUNCE
#include "surface/bounce.glsl"
#endif
in vec3 aNormal;
#if DOUBLE_SIDED && PER_VERTEX
// A vertex cannot know which side will face the eye, so each side has a draw of its own.
uniform float uSide; // 1 in the draw of front faces, -1 in that of back faces
#endif

Point placed(vec3 position, vec3 normal) {
    vec3 N = worldNormal(normal);
#if DOUBLE_SIDED && PER_VERTEX
    N *= uSide;
#endif
    return pointAt(worldPosition(position), N);
}

Point placeVertex() {
    gl_Position = clipPosition();
    return placed(aPosition, aNormal);
}

#if NORMAL_MAP
in vec4 aTangent; // xyz: along +u; w: -1 where the texture is mirrored
out vec4 vTangent;

#endif
// What colours each pixel, in either shading.
void sendSurface(Point point) {
    sendCoordinates();
#if NORMAL_MAP
    vTangent = worldTangent(aTangent);
#endif
#if NORMAL_MAP && DOUBLE_SIDED && PER_VERTEX
    vTangent *= uSide;
#endif
#if BOUNCE
    sendBounced(point.N);
#endif
#if REFLECTION && !PER_FRAGMENT
    sendPoint(point);
#endif
}

