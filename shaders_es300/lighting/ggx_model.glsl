// One light's terms, by glTF's metallic-roughness model.

#include "formulas/phong.glsl"
#include "formulas/ggx.glsl"

void addLight(inout LightSums sums, Light light, Point point, highp vec3 V) {
    highp vec3 H = light.L + V; // zero with the light straight behind
    H *= inversesqrt(max(dot(H, H), 1e-12));
    highp float NoL = min(lambert(point.N, light.L), 1.0), NoV = clamp(dot(point.N, V), 0.0, 1.0);
    highp float NoH = clamp(dot(point.N, H), 0.0, 1.0), VoH = min(dot(V, H), 1.0);
    highp float alpha = point.roughness * point.roughness;

    // A light of 1 makes a white, matte face white, so the BRDF is multiplied by pi.
    highp float direct = light.attenuation * light.visibility * NoL;
    highp float specular = direct * PI * D_GGX(NoH, alpha) * V_SmithGGXCorrelated(NoV, NoL, alpha);
#if AMBIENT_LIGHTS
    sums.ambient += light.ambient * light.attenuation;
#endif
    sums.diffuse += light.diffuse * (direct * (1.0 - F_Schlick(VoH, 0.04, 1.0)));
    // F is linear in F0 and F90, so each has a sum of its own.
    sums.specular += light.specular * (specular * F_Schlick(VoH, 1.0, 0.0));
    sums.grazing += light.specular * (specular * F_Schlick(VoH, 0.0, 1.0));
}
