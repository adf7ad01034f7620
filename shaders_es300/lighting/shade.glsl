// The lighting rules, which are the same in whichever stage calls shade().

#include "lighting/reflected_light.glsl"
#include "lighting/lights.glsl"
#if GGX
#include "lighting/ggx_model.glsl"
#else
#include "lighting/phong_model.glsl"
#endif
#include "lighting/shadows.glsl"
#include "lighting/light_lists.glsl"
#include "lighting/environment.glsl"

uniform vec3 uSceneAmbient;
uniform vec3 uAmbientAndEmission;
uniform vec3 uUnlitColor;

LightSums sumLights(Point point, highp vec3 V) {
    LightSums sums = NO_LIGHTS;
#if SHADOWS
    addShadowedLights(sums, point, V);
#endif
#if LIGHT_LISTS
    addListedLights(sums, point, V);
#endif
#if DIRECTIONAL_LOOP && !LIGHT_LISTS
    for (int i = DIRECTIONAL_FROM; i < DIRECTIONAL_TO; i++) {
        addLight(sums, directionalLight(i, point), point, V);
    }
#endif
#if POINT_LOOP && !LIGHT_LISTS
    for (int i = POINT_FROM; i < POINT_TO; i++) {
        addLight(sums, pointLight(i, point), point, V);
    }
#endif
#if SPOT_LOOP && !LIGHT_LISTS
    for (int i = SPOT_FROM; i < SPOT_TO; i++) {
        addLight(sums, spotLight(i, point), point, V);
    }
#endif
    return sums;
}

ReflectedLight shade(Point point) {
#if UNLIT
    return diffuseOnly(uUnlitColor);
#else
    highp vec3 V = directionToEye(point);
    ReflectedLight light = applyMaterialColors(sumLights(point, V));
#if SEPARATE_EMISSION
    light.ambient += uSceneAmbient;
#else
    light.ambient += uAmbientAndEmission; // no map has to tell them apart
#endif
#if SH_LIGHTS && VERTEX_STAGE
    addShLights(light, point.N);
#endif
#if ENVIRONMENT_LIGHT && !OCCLUSION_MAP
    light = addScaled(light, environmentLight(point), 1.0);
#endif
#if GGX && !SEPARATE_TERMS
    light = applyMetallic(light, uMetallic);
#endif
    return light;
#endif
}
