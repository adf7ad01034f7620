#if MEDIUMP
precision mediump float;
#else
precision highp float;
#endif

#include "surface/base.glsl"
#include "surface/point.glsl"
#include "lighting/lit.glsl"
#if SPECULAR_MAP
uniform mediump sampler2D sSpecularMap;
#endif
#if EMISSION
uniform vec3 uEmission; // the material's emission
#endif
#if EMISSION_MAP
uniform mediump sampler2D sEmissionMap;
#endif
#if OCCLUSION_MAP
#include "surface/occlusion.glsl"
#endif
#if GGX && TERMS_APART
#include "lighting/metal.glsl"
#endif
#if BOUNCE
#include "surface/bounce.glsl"
#endif
#if REFLECTION
#include "surface/reflection.glsl"
#endif
#if SRGB
#include "surface/srgb.glsl"
#endif
// Maps, vertex colours and the checker apply per pixel in both shadings.
vec4 surfaceColor(Lit lit) {
    vec4 base = baseColor();
#if OCCLUSION_MAP
    lit = occluded(lit);
#endif
#if SPECULAR_MAP
    vec3 gloss = texture(sSpecularMap, SPECULAR_UV).rgb;
#elif SPECULAR_IN_ALPHA
    float gloss = base.a; // a grey specular map is packed there, which saves a fetch
#endif
#if SPECULAR_MAP || SPECULAR_IN_ALPHA
    lit.specular *= gloss;
#if GGX
    lit.grazing *= gloss;
#endif
#endif
#if METALLIC_ROUGHNESS_MAP
    float metallic = uMetallic * texture(sMetallicRoughnessMap, METALLIC_ROUGHNESS_UV).b;
    lit = withMetal(lit, metallic);
#elif GGX && TERMS_APART
    lit = withMetal(lit, uMetallic);
#endif
#if BOUNCE && METALLIC_ROUGHNESS_MAP
    vec3 bounced = (1.0 - metallic) * vBounced;
#elif BOUNCE
    vec3 bounced = vBounced;
#endif
#if BOUNCE
    lit.diffuse += bounced;
#endif
#if TINT_SPECULAR
    lit.specular *= base.rgb;
#endif
    vec3 color = base.rgb * (lit.ambient + lit.diffuse) + lit.specular;
#if EMISSION_MAP
    color += uEmission * texture(sEmissionMap, EMISSION_UV).rgb;
#elif EMISSION
    color += uEmission;
#endif
#if REFLECTION
    color += reflection(receivePoint());
#endif
#if BOUNCE_ALONE && BOUNCE
    color = base.rgb * bounced;
#elif BOUNCE_ALONE
    color = vec3(0.0);
#endif
#if SRGB
    color = encodeSrgb(color);
#endif
#if MASK
    cutOut(base.a); // last, since a neighbour that has left can no longer help to choose a mipmap
#endif
#if BLEND
    return vec4(min(color, 1.0), 1.0) * base.a;
#else
    return vec4(color, 1.0);
#endif
}

