// All that a fragment shader does, apart from lighting.

#if MEDIUMP
precision mediump float;
#else
precision highp float;
#endif

#include "formulas/srgb.glsl"
#include "formulas/tone_mapping.glsl"
#include "surface/base_color.glsl"
#include "surface/point.glsl"
#include "surface/bounce.glsl"
#include "surface/occlusion.glsl"
#include "surface/reflection.glsl"
#include "lighting/interpolation.glsl"

uniform mediump sampler2D sSpecularMap;
uniform mediump sampler2D sLinearEmissionMap;
uniform vec3 uEmission;
uniform highp float uExposure;

vec3 specularMap() {
#if SPECULAR_IN_ALPHA
    return texture(sDiffuseSpecularMap, DIFFUSE_UV).aaa; // the compiler shares baseColor()'s fetch
#else
    return texture(sSpecularMap, SPECULAR_UV).rgb;
#endif
}

float metallicMap() {
    return texture(sMetallicRoughnessMap, METALLIC_ROUGHNESS_UV).b;
}

vec3 bouncedLight() {
#if METALLIC_ROUGHNESS_MAP
    return (1.0 - uMetallic * metallicMap()) * vBouncedLight;
#else
    return vBouncedLight;
#endif
}

// Maps, vertex colours and the checker apply per pixel in both shadings.
vec3 linearColor(ReflectedLight light, vec3 base) {
#if OCCLUSION_MAP
    light = applyOcclusion(light);
#endif
#if SPECULAR_MAP || SPECULAR_IN_ALPHA
    light.specular *= specularMap();
    light.grazing *= specularMap();
#endif
#if METALLIC_ROUGHNESS_MAP
    light = applyMetallic(light, uMetallic * metallicMap());
#elif GGX && SEPARATE_TERMS
    light = applyMetallic(light, uMetallic);
#endif
#if BOUNCE
    light.diffuse += bouncedLight();
#endif
#if TINT_SPECULAR
    light.specular *= base;
#endif
    vec3 color = base * (light.ambient + light.diffuse) + light.specular;
#if EMISSION_MAP
    color += uEmission * texture(sLinearEmissionMap, EMISSION_UV).rgb;
#elif SEPARATE_EMISSION
    color += uEmission;
#endif
#if REFLECTION
    color += reflection(receivePoint());
#endif
    return color;
}

vec4 surfaceColor(ReflectedLight light) {
    vec4 base = baseColor();
#if !BOUNCE_ALONE
    vec3 color = linearColor(light, base.rgb);
#elif BOUNCE
    vec3 color = base.rgb * bouncedLight();
#else
    vec3 color = vec3(0.0);
#endif
#if EXPOSURE
    color *= uExposure;
#endif
#if TONE_MAPPING
    color = pbrNeutral(color);
#endif
#if SRGB
    color = encodeSrgb(color);
#endif
#if MASK
    alphaTest(base.a); // last, since a discarded neighbour can no longer help to choose a mipmap
#endif
#if BLEND
    return vec4(min(color, 1.0), 1.0) * (base.a * uOpacity);
#else
    return vec4(color, 1.0);
#endif
}
