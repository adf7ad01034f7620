#include "lighting/eye.glsl"
uniform vec3 uReflectivity; // the material's reflectivity
uniform mediump sampler2D sEnvironment; // equirectangular: -Z in the middle, +Y at the top
#if REFLECTION_MAP
uniform mediump sampler2D sReflectionMap;
#endif

vec3 environment(highp vec3 way) {
    const highp float PI = 3.14159265;
    highp vec2 uv = 0.5 + vec2(atan(way.x, 1e-20 - way.z) / 2.0, asin(clamp(way.y, -1.0, 1.0))) / PI;
    // u jumps by 1 at the back. Left alone, that picks the smallest mipmap and draws a seam.
    highp vec2 dx = dFdx(uv), dy = dFdy(uv);
    dx.x -= round(dx.x);
    dy.x -= round(dy.x);
    // Rows shrink to a point at the poles, where u changes fast but the picture does not.
    highp vec2 shrink = vec2(length(way.xz), 1.0);
    return textureGrad(sEnvironment, uv, dx * shrink, dy * shrink).rgb;
}

vec3 reflection(Point point) {
    vec3 amount = uReflectivity;
#if REFLECTION_MAP
    amount *= texture(sReflectionMap, REFLECTION_UV).rgb;
#endif
    return amount * environment(reflect(-towardsEye(point.position), point.N));
}

