// The light that leaves a point, before any map colours it.
struct Lit {
    vec3 ambient;  // A * ambient
    vec3 diffuse;  // D * diffuse
#if GGX
    // Fresnel's F0 + (1 - F0) * f is F0 * (1 - f) + f, so two sums leave F0 to be applied later.
    // A smooth lobe passes 65504, the largest 16-bit float: keep both highp.
    highp vec3 specular;
    highp vec3 grazing;
#else
    vec3 specular; // S * specular
#endif
#if ENVIRONMENT_APART
    // The environment's share of each, which an occlusion map dims.
    vec3 skyDiffuse;
    vec3 skySpecular;
    vec3 skyGrazing;
#endif
};

Lit darkness() {
    const vec3 none = vec3(0.0);
#if ENVIRONMENT_APART && GGX
    return Lit(none, none, none, none, none, none, none);
#elif ENVIRONMENT_APART
    return Lit(none, none, none, none, none, none);
#elif GGX
    return Lit(none, none, none, none);
#else
    return Lit(none, none, none);
#endif
}

#if PER_VERTEX
#include "lighting/interpolated.glsl"
#endif
