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
    // A face that is turned from the light gets no highlight.
    highp float highlight = (NoL > 0.0 ? direct : 0.0) * specularTerm(point.N, V, light.L);
    // As one vector, the three take one instruction to become mediump.
    vec3 weights = vec3(light.attenuation, direct * NoL, highlight);
#if AMBIENT_LIGHTS
    sums.ambient += light.ambient * weights.x;
#endif
    sums.diffuse += light.diffuse * weights.y;
    sums.specular += light.specular * weights.z;
}
