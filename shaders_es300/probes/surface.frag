#version 300 es
// For `explain`: what the maps do at one pixel. linearColor() is a constant plus a factor times each
// term, so trying each term alone gives them all. Each draw writes the row that uRow asks for.
#include "surface/fragment.glsl"

uniform highp int uRow;

out highp uvec4 bits; // ES 3.0 promises integer colour buffers, and no float ones

void main() {
    vec4 base = baseColor();
    Point point = receivePoint();
    vec3 constant = linearColor(diffuseOnly(vec3(0.0)), base.rgb);
    vec4 one = vec4(equal(ivec4(uRow), ivec4(0, 1, 2, 3)));
    vec3 factor = linearColor(ReflectedLight(one.xxx, one.yyy, one.zzz, one.www), base.rgb) - constant;
    bits = floatBitsToUint(
        uRow < 4    ? vec4(factor, 0.0)
        : uRow == 4 ? vec4(constant, base.a * uOpacity)
        : uRow == 5 ? vec4(point.position, point.roughness)
        : uRow == 6 ? vec4(point.N, 0.0)
                    : vec4(point.geometricNormal, 0.0)
    );
}
