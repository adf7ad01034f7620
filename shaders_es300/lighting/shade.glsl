// The lighting rules, which are the same in whichever stage calls shade().

#include "lighting/reflected_light.glsl"
#if WHITE_LIGHTS && MEDIUMP && !VERTEX_STAGE
precision highp float; // 16 bits gain only on vectors, and each conversion is an instruction
#endif
#include "lighting/lights.glsl"
#if GGX
#include "lighting/ggx_model.glsl"
#else
#include "lighting/phong_model.glsl"
#endif
#include "lighting/shadows.glsl"
#include "lighting/light_lists.glsl"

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

#if WHITE_LIGHTS && MEDIUMP && !VERTEX_STAGE
precision mediump float;
#endif
#include "lighting/environment.glsl"

uniform vec3 uSceneAmbient;
uniform vec3 uAmbientAndEmission;
uniform vec3 uUnlitColor;
// A lone light's ambient, diffuse and specular colours, times the material's.
uniform vec3 uLightProducts[3];

ReflectedLight applyMaterialColors(LightSums sums, vec3 constant) {
#if LIGHT_PRODUCTS
    vec3 ka = uLightProducts[0], kd = uLightProducts[1], ks = uLightProducts[2];
#else
    vec3 ka = uAmbient, kd = uDiffuse, ks = uSpecular;
#endif
    Color ambient = sums.ambient, diffuse = sums.diffuse; // at this stage's precision
#if GGX
    highp Color specular = sums.specular;
#else
    Color specular = sums.specular;
#endif
    return ReflectedLight(constant + ka * ambient, kd * diffuse, ks * specular, ks * sums.grazing);
}

ReflectedLight shade(Point point) {
#if UNLIT
    return diffuseOnly(uUnlitColor);
#else
    highp vec3 V = directionToEye(point);
#if SEPARATE_EMISSION
    ReflectedLight light = applyMaterialColors(sumLights(point, V), uSceneAmbient);
#else
    ReflectedLight light = applyMaterialColors(sumLights(point, V), uAmbientAndEmission);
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

// Where both stages light, this is the vertices' part. shade() adds all the rest at the fragments.
ReflectedLight shadeListedLights(Point point) {
    LightSums sums = NO_LIGHTS;
    addListedLights(sums, point, directionToEye(point));
    ReflectedLight light = applyMaterialColors(sums, vec3(0.0));
#if SH_LIGHTS
    addShLights(light, point.N);
#endif
#if GGX && !SEPARATE_TERMS
    light = applyMetallic(light, uMetallic);
#endif
    return light;
}
