#version 300 es
#include "surface/fragment.glsl"
#include "lighting/shade.glsl"

out vec4 fragColor;

void main() {
    Point point = receivePoint();
    ReflectedLight light = shade(point); // once for each fragment
    fragColor = surfaceColor(light);
}
