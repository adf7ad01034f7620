#version 300 es
#include "surface/fragment.glsl"
#include "lighting/shade.glsl"

out vec4 fragColor;

void main() {
    Point point = receivePoint();
    ReflectedLight light = shade(point); // by the lights that need each fragment
    fragColor = surfaceColor(addScaled(light, receiveLight(), 1.0));
}
