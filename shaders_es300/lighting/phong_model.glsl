// One light's terms, with Phong's highlight, Blinn's, or none.

#include "formulas/phong.glsl"

uniform highp float uShininess;

highp float specularTerm(highp vec3 N, highp vec3 V, highp vec3 L) {
#if BLINN_PHONG
    return blinnPhong(N, V, L, uShininess);
#elif PHONG
    return phong(N, V, L, uShininess);
#else
    return 0.0;
#endif
}

void addLight(inout LightSums sums, Light light, Point point, highp vec3 V) {
    highp float NoL = lambert(point.N, light.L);
    highp float direct = light.attenuation * light.visibility;
#if AMBIENT_LIGHTS
    sums.ambient += light.ambient * light.attenuation;
#endif
    sums.diffuse += light.diffuse * (direct * NoL);
    // A face that is turned from the light gets no highlight.
    sums.specular += light.specular * (NoL > 0.0 ? direct * specularTerm(point.N, V, light.L) : 0.0);
}
