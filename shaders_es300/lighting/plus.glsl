// sum + share * lit
Lit plus(Lit sum, Lit lit, float share) {
    sum.ambient += share * lit.ambient;
    sum.diffuse += share * lit.diffuse;
    sum.specular += share * lit.specular;
#if GGX
    sum.grazing += share * lit.grazing;
#endif
#if ENVIRONMENT_APART
    sum.skyDiffuse += share * lit.skyDiffuse;
    sum.skySpecular += share * lit.skySpecular;
    sum.skyGrazing += share * lit.skyGrazing;
#endif
    return sum;
}

