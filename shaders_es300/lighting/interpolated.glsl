// Light on its way from the vertices to the fragments, in as few varyings as the maps allow.
#if ONE_COLOR
#if GGX
VARYING highp vec3 vColor;
#else
VARYING vec3 vColor; // no map tells the terms apart
#endif
#else
VARYING vec3 vDiffuse;
#endif
#if !ONE_COLOR && GGX
VARYING highp vec3 vSpecular;
#elif !ONE_COLOR
VARYING vec3 vSpecular;
#endif
#if TERMS_APART
VARYING vec3 vAmbient;
#endif
#if TERMS_APART && GGX
VARYING highp vec3 vGrazing;
#endif
#if ENVIRONMENT_APART
VARYING vec3 vSkyDiffuse;
#endif
#if ENVIRONMENT_APART && GGX
VARYING vec3 vSkySpecular;
VARYING vec3 vSkyGrazing;
#endif

#if VERTEX_STAGE
void sendLit(Lit lit) {
#if ONE_COLOR
    vColor = lit.ambient + lit.diffuse + lit.specular;
#elif !TERMS_APART
    vDiffuse = lit.ambient + lit.diffuse;
    vSpecular = lit.specular;
#else
    vAmbient = lit.ambient;
    vDiffuse = lit.diffuse;
    vSpecular = lit.specular;
#endif
#if TERMS_APART && GGX
    vGrazing = lit.grazing;
#endif
#if ENVIRONMENT_APART
    vSkyDiffuse = lit.skyDiffuse;
#endif
#if ENVIRONMENT_APART && GGX
    vSkySpecular = lit.skySpecular;
    vSkyGrazing = lit.skyGrazing;
#endif
}

#else
Lit receiveLit() {
    Lit lit = darkness();
#if ONE_COLOR
    lit.diffuse = vColor;
#else
    lit.diffuse = vDiffuse;
    lit.specular = vSpecular;
#endif
#if TERMS_APART
    lit.ambient = vAmbient;
#endif
#if TERMS_APART && GGX
    lit.grazing = vGrazing;
#endif
#if ENVIRONMENT_APART
    lit.skyDiffuse = vSkyDiffuse;
#endif
#if ENVIRONMENT_APART && GGX
    lit.skySpecular = vSkySpecular;
    lit.skyGrazing = vSkyGrazing;
#endif
    return lit;
}

#endif
