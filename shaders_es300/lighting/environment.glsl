// Light from all around.

#include "formulas/environment.glsl"
#include "lighting/reflected_light.glsl"

uniform vec3 uEnvironmentLight;
uniform mediump samplerCube sEnvironmentLight;
uniform float uEnvironmentLevels;
uniform mediump sampler2D sDfgTable;

ReflectedLight environmentLight(Point point) {
    vec3 E = uEnvironmentLight * irradiance(sEnvironmentLight, uEnvironmentLevels, point.N);
#if GGX
    highp vec3 V = directionToEye(point);
    vec3 factors = dfg(sDfgTable, max(dot(point.N, V), 0.0), point.roughness);
    vec3 specular = uSpecular * uEnvironmentLight
        * prefilteredRadiance(sEnvironmentLight, uEnvironmentLevels, point.N, V, point.roughness);
    return ReflectedLight(
        vec3(0.0), uDiffuse * E * factors.z, specular * factors.x, specular * factors.y
    );
#else
    return diffuseOnly(uDiffuse * E);
#endif
}
