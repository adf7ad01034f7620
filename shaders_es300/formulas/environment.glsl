// Image-based lighting, by the split sum. Each smaller mipmap of the cube map is the environment
// as a rougher surface reflects it, and the last is its irradiance.

#include "formulas/math.glsl"

// Over pi: the cosine-weighted mean of the environment around N.
vec3 irradiance(mediump samplerCube environment, float lastLevel, vec3 N) {
    return textureLod(environment, N, lastLevel).rgb;
}

vec3 prefilteredRadiance(
    mediump samplerCube environment, float lastLevel, vec3 N, vec3 V, float roughness
) {
    vec3 R = mix(reflect(-V, N), N, roughness * roughness); // a rough reflection leans towards N
    return textureLod(environment, R, lastLevel * roughness * (1.6 - 0.6 * roughness)).rgb;
}

// The BRDF's integrals under a white sky: the factors of F0, of F90, and of the diffuse colour.
vec3 dfg(mediump sampler2D table, float NoV, float roughness) {
    return textureLod(table, vec2(NoV, roughness) * (31.0 / 32.0) + 0.5 / 32.0, 0.0).rgb;
}

// Where a direction lies in a panorama that has -Z in the middle and +Y at the top.
highp vec2 equirectangular(highp vec3 direction) {
    highp float longitude = atan(direction.x, 1e-20 - direction.z);
    return 0.5 + vec2(longitude / 2.0, asin(clamp(direction.y, -1.0, 1.0))) / PI;
}
