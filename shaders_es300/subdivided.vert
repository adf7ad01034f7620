#version 300 es
#include "surface/vertex.glsl"
#include "lighting/shade.glsl"

// Bounced light needs a subdivided mesh, which must not make per-vertex lighting any finer. So each
// vertex shades the corners of the triangle that it was cut from. w is a corner's barycentric
// weight, and the largest comes first.
in vec4 aCorner0;
in vec4 aCorner1;
in vec4 aCorner2;
in vec3 aCornerNormal0;
in vec3 aCornerNormal1;
in vec3 aCornerNormal2;

void main() {
    sendSurface(transformVertex());
    ReflectedLight light = diffuseOnly(vec3(0.0));
    vec4 corner = aCorner0, next = aCorner1, last = aCorner2;
    vec3 normal = aCornerNormal0, nextNormal = aCornerNormal1;
    while (corner.w > 0.0) {
        light = addScaled(light, shade(worldPoint(corner.xyz, normal)), corner.w);
        corner = next, next = last, last.w = 0.0;
        normal = nextNormal, nextNormal = aCornerNormal2;
    }
    sendLight(light);
}
