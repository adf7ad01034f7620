// The light that leaves a point. The material's colours are applied, and its maps are not yet.
struct ReflectedLight {
    vec3 ambient;
    vec3 diffuse;
#if GGX
    // The Fresnel term is F0 * specular + grazing, which leaves F0 to be applied at each pixel.
    // A smooth highlight passes 65504, the largest 16-bit float: keep both highp.
    highp vec3 specular;
#else
    vec3 specular;
#endif
    highp vec3 grazing; // only GGX has any
};

uniform vec3 uAmbient;
uniform vec3 uDiffuse;
uniform vec3 uSpecular;
uniform float uMetallic;
uniform highp vec3 uF90Scale;
uniform vec3 uMetalColor; // uDiffuse again: a uniform in both stages needs one precision in both

ReflectedLight diffuseOnly(vec3 color) {
    return ReflectedLight(vec3(0.0), color, vec3(0.0), vec3(0.0));
}

ReflectedLight addScaled(ReflectedLight sum, ReflectedLight light, float weight) {
    sum.ambient += weight * light.ambient;
    sum.diffuse += weight * light.diffuse;
    sum.specular += weight * light.specular;
    sum.grazing += weight * light.grazing;
    return sum;
}

// F0 = mix(0.04, uDiffuse * base, metallic), and a metal has no diffuse term. So a metal's
// highlight joins `diffuse`, which is about to be multiplied by the base colour.
ReflectedLight applyMetallic(ReflectedLight light, float metallic) {
#if OWN_F90
    light.grazing *= uF90Scale; // undoes uSpecular, which for this material scales F0 alone
#endif
    // The limit is far past white, and keeps a 16-bit sum from infinity.
    light.diffuse = mix(light.diffuse, uMetalColor * min(light.specular, 60000.0), metallic);
    light.specular = (0.04 - 0.04 * metallic) * light.specular + light.grazing;
    return light;
}
