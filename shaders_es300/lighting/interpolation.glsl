// Light on its way from the vertices to the fragments. Terms travel as one sum, unless a map has to
// multiply them by different things.

#include "lighting/reflected_light.glsl"

VARYING highp vec3 vColor;
VARYING vec3 vAmbient;
VARYING vec3 vDiffuse;
VARYING highp vec3 vSpecular;
VARYING highp vec3 vGrazing;

#if SEPARATE_TERMS
void sendLight(ReflectedLight light) {
    vAmbient = light.ambient;
    vDiffuse = light.diffuse;
    vSpecular = light.specular;
    vGrazing = light.grazing;
}

ReflectedLight receiveLight() {
    return ReflectedLight(vAmbient, vDiffuse, vSpecular, vGrazing);
}
#elif SEPARATE_SPECULAR
void sendLight(ReflectedLight light) {
    vDiffuse = light.ambient + light.diffuse;
    vSpecular = light.specular;
}

ReflectedLight receiveLight() {
    return ReflectedLight(vec3(0.0), vDiffuse, vSpecular, vec3(0.0));
}
#else
void sendLight(ReflectedLight light) {
    vColor = light.ambient + light.diffuse + light.specular;
}

ReflectedLight receiveLight() {
    return diffuseOnly(vColor);
}
#endif
