// An occlusion map dims ambient and environment light alone, so the latter is added only here.

#include "lighting/environment.glsl"

uniform mediump sampler2D sOcclusionMap;
uniform float uOcclusionStrength;

VARYING mat3 vEnvironmentLight;

void sendEnvironmentLight(Point point) {
    ReflectedLight light = environmentLight(point);
    vEnvironmentLight = mat3(light.diffuse, light.specular, light.grazing);
}

ReflectedLight applyOcclusion(ReflectedLight light) {
    float occlusion = mix(1.0, texture(sOcclusionMap, OCCLUSION_UV).r, uOcclusionStrength);
    light.ambient *= occlusion;
#if ENVIRONMENT_LIGHT && PER_FRAGMENT
    light = addScaled(light, environmentLight(receivePoint()), occlusion);
#elif ENVIRONMENT_LIGHT
    mat3 terms = vEnvironmentLight;
    light = addScaled(light, ReflectedLight(vec3(0.0), terms[0], terms[1], terms[2]), occlusion);
#endif
    return light;
}
