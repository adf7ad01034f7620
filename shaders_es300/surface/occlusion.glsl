uniform mediump sampler2D sOcclusionMap; // red: how much of the surroundings a point can see
uniform float uOcclusionStrength;        // 1, unless a glTF material says otherwise

Lit occluded(Lit lit) {
    float open = mix(1.0, texture(sOcclusionMap, OCCLUSION_UV).r, uOcclusionStrength);
    lit.ambient *= open;
#if ENVIRONMENT_APART
    lit.diffuse += open * lit.skyDiffuse;
#endif
#if ENVIRONMENT_APART && GGX
    lit.specular += open * lit.skySpecular;
    lit.grazing += open * lit.skyGrazing;
#endif
    return lit;
}

