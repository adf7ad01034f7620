// All that a vertex shader does, apart from lighting. PER_VERTEX and PER_FRAGMENT say which stages
// light the surface, and under `auto` both may.

#if ONE_OBJECT
#include "surface/object.glsl"
#else
#include "surface/instance.glsl"
#endif
#include "surface/point.glsl"
#include "surface/bounce.glsl"
#include "surface/occlusion.glsl"
#include "lighting/interpolation.glsl"

in vec3 aNormal;
in vec4 aTangent;

Point worldPoint(vec3 position, vec3 normal) {
#if SHEARED && !ONE_OBJECT
    vec3 N = shearedWorldNormal(normal);
#else
    vec3 N = worldNormal(normal);
#endif
#if DOUBLE_SIDED && PER_VERTEX
    N *= uSide; // a vertex cannot know which side will face the eye, so each has a draw of its own
#endif
    return pointAt(worldPosition(position), N);
}

Point transformVertex() {
    gl_Position = clipPosition();
    return worldPoint(aPosition, aNormal);
}

// What surfaceColor() needs, in either shading.
void sendSurface(Point point) {
    sendCoordinates();
#if NORMAL_MAP && DOUBLE_SIDED && PER_VERTEX
    vTangent = uSide * worldTangent(aTangent);
#elif NORMAL_MAP
    vTangent = worldTangent(aTangent);
#endif
#if BOUNCE
    sendBouncedLight(point.N);
#endif
#if REFLECTION && !PER_FRAGMENT
    sendPoint(point);
#endif
#if OCCLUSION_MAP && ENVIRONMENT_LIGHT && !PER_FRAGMENT
    sendEnvironmentLight(point);
#endif
}
