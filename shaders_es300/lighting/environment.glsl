// Light from all around, integrated beforehand: each smaller mipmap is the picture as a rougher
// surface mirrors it, and the last is the cosine-weighted mean that a matte one gathers.
uniform mediump samplerCube sEnvironmentLight;
uniform float uEnvironmentLevels; // the number of the last mipmap
uniform vec3 uEnvironmentDiffuse; // render.environment_light * the material's diffuse

vec3 matteEnvironment(vec3 N) {
    return uEnvironmentDiffuse * textureLod(sEnvironmentLight, N, uEnvironmentLevels).rgb;
}

#if GGX
uniform vec3 uEnvironmentSpecular; // render.environment_light * the material's specular
uniform mediump sampler2D sGgxIntegrals;

// What the three sums come to under a uniform sky of 1: specular, grazing and diffuse.
vec3 ggxIntegrals(float NV, float roughness) {
    return textureLod(sGgxIntegrals, vec2(NV, roughness) * (31.0 / 32.0) + 0.5 / 32.0, 0.0).rgb;
}

vec3 glossyEnvironment(vec3 N, vec3 V, float roughness) {
    vec3 way = mix(reflect(-V, N), N, roughness * roughness); // a wide lobe leans towards N
    float level = uEnvironmentLevels * roughness * (1.6 - 0.6 * roughness);
    return uEnvironmentSpecular * textureLod(sEnvironmentLight, way, level).rgb;
}

#endif
void addEnvironment(inout Lit lit, Point point, vec3 V) {
    vec3 diffuse = matteEnvironment(point.N), specular = vec3(0.0), grazing = vec3(0.0);
#if GGX
    vec3 shares = ggxIntegrals(max(dot(point.N, V), 0.0), point.roughness);
    vec3 glossy = glossyEnvironment(point.N, V, point.roughness);
    specular = glossy * shares.x;
    grazing = glossy * shares.y;
    diffuse *= shares.z;
#endif
#if ENVIRONMENT_APART
    lit.skyDiffuse = diffuse;
    lit.skySpecular = specular;
    lit.skyGrazing = grazing;
#else
    lit.diffuse += diffuse;
#endif
#if GGX && !ENVIRONMENT_APART
    lit.specular += specular;
    lit.grazing += grazing;
#endif
}

