// A mirror's reflection of the environment, which is per pixel in both shadings.

#include "formulas/environment.glsl"

uniform vec3 uReflectivity;
uniform mediump sampler2D sEnvironment;
uniform mediump sampler2D sReflectionMap;

vec3 samplePanorama(highp vec3 direction) {
    highp vec2 uv = equirectangular(direction);
    // u jumps by 1 at the back. Left alone, that picks the smallest mipmap and draws a seam.
    highp vec2 dx = dFdx(uv), dy = dFdy(uv);
    dx.x -= round(dx.x);
    dy.x -= round(dy.x);
    // Rows shrink to a point at the poles, where u changes fast but the picture does not.
    highp vec2 shrink = vec2(length(direction.xz), 1.0);
    return textureGrad(sEnvironment, uv, dx * shrink, dy * shrink).rgb;
}

vec3 reflection(Point point) {
    vec3 reflectivity = uReflectivity;
#if REFLECTION_MAP
    reflectivity *= texture(sReflectionMap, REFLECTION_UV).rgb;
#endif
    return reflectivity * samplePanorama(reflect(-directionToEye(point), point.N));
}
