#version 300 es
// For `explain`: each light's terms at given points, by the very functions that light the picture.
// A vertex is a point and an instance is a light. One more instance gives all that shade() does.
#include "surface/point.glsl"
#include "lighting/shade.glsl"

in vec3 aWorldPosition;
in vec3 aWorldNormal;
in vec3 aGeometricNormal;
in float aRoughness; // negative for a vertex, which has the material's

out vec3 vToEye;
out vec3 vToLight;
out vec4 vFactors; // N.L, attenuation, the cone's part of that, and visibility
out vec3 vAmbientTerm;
out vec3 vDiffuseTerm;
out vec3 vSpecularTerm;
out vec3 vGrazingTerm;

Light lightNumber(int i, Point point) {
#if SHADOWS
    if (i == 0) return shadowed(LIGHT_0(0, point), 0, SHADOW_0, point);
#endif
#if SHADOWS > 1
    if (i == 1) return shadowed(LIGHT_1(1, point), 1, SHADOW_1, point);
#endif
#if SHADOWS > 2
    if (i == 2) return shadowed(LIGHT_2(2, point), 2, SHADOW_2, point);
#endif
#if SHADOWS > 3
    if (i == 3) return shadowed(LIGHT_3(3, point), 3, SHADOW_3, point);
#endif
    return lightOfAnyType(i, point);
}

ReflectedLight oneLight(int i, Point point) {
    Light light = lightNumber(i, point);
    float inCone = light.attenuation / max(pointLight(i, point).attenuation, 1e-37);
    vToLight = light.L;
    vFactors = vec4(dot(point.N, light.L), light.attenuation, inCone, light.visibility);
    LightSums sums = NO_LIGHTS;
    addLight(sums, light, point, directionToEye(point));
    return applyMaterialColors(sums, vec3(0.0));
}

void main() {
    Point point = pointAt(aWorldPosition, aWorldNormal);
    point.geometricNormal = aGeometricNormal;
    if (aRoughness >= 0.0) point.roughness = aRoughness;
    vToEye = directionToEye(point);
    vToLight = vec3(0.0);
    vFactors = vec4(0.0);
    ReflectedLight light = shade(point);
#if LIGHTS
    if (gl_InstanceID < LIGHTS) light = oneLight(gl_InstanceID, point);
#endif
    vAmbientTerm = light.ambient;
    vDiffuseTerm = light.diffuse;
    vSpecularTerm = light.specular;
    vGrazingTerm = light.grazing;
    gl_Position = vec4(0.0);
    gl_PointSize = 1.0;
}
