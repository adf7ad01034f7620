// Shadow maps, all in one array: one layer for a light that sees the scene in one view, and six,
// a cube's faces, for a light in the midst of it.

#include "formulas/shadow.glsl"

uniform highp sampler2DArrayShadow sShadowMaps;
uniform highp mat4 uShadowMatrix[SHADOWS];
uniform highp vec4 uShadowMap[SHADOWS];
uniform highp vec4 uShadowCube[SHADOWS];
uniform highp float uTerminatorOffset;

// How a light sees the scene. A point light, or a wide spot, needs a cube only when it is near.
const int ORTHOGRAPHIC = 0, PERSPECTIVE = 1, PERSPECTIVE_OR_CUBE = 2;

Light shadowed(Light light, int i, int projection, Point point) {
    highp vec4 map = uShadowMap[i]; // first layer, texel width at distance 1, 1 / side, is a cube
    highp vec3 N = point.geometricNormal;
    highp float offset = normalOffset(dot(N, light.L), map.y * light.d, uTerminatorOffset);

    highp vec4 p = uShadowMatrix[i] * vec4(point.position + N * offset, 1.0);
    if (projection == ORTHOGRAPHIC) p.w = 1.0;
    bool isCube = projection == PERSPECTIVE_OR_CUBE && map.w > 0.0;
    highp vec4 at = isCube ? cubeFace(p.xyz, uShadowCube[i].xyz) : vec4(p.xy, 0.0, p.z) / p.w;
    at.z += map.x;
    at.w = min(at.w, 1.0);

    highp float visibility = pcf(sShadowMaps, at, map.z);
    bool isOnMap = p.w > 0.0 && max(abs(at.x - 0.5), abs(at.y - 0.5)) < 0.5;
    light.visibility = isOnMap ? visibility : 1.0;
    return light;
}

// LIGHT_0 is the function for the first light's type, and SHADOW_0 is its projection.
void addShadowedLights(inout LightSums sums, Point point, highp vec3 V) {
    addLight(sums, shadowed(LIGHT_0(0, point), 0, SHADOW_0, point), point, V);
#if SHADOWS > 1
    addLight(sums, shadowed(LIGHT_1(1, point), 1, SHADOW_1, point), point, V);
#endif
#if SHADOWS > 2
    // Always true. Given a branch, a Pi's compiler ends one light before it starts the next.
    if (uShadowMap[2].z > 0.0) {
        addLight(sums, shadowed(LIGHT_2(2, point), 2, SHADOW_2, point), point, V);
    }
#endif
#if SHADOWS > 3
    if (uShadowMap[3].z > 0.0) {
        addLight(sums, shadowed(LIGHT_3(3, point), 3, SHADOW_3, point), point, V);
    }
#endif
}
