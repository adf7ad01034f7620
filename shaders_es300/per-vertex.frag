#version 300 es
#include "surface/fragment.glsl"

out vec4 fragColor;

void main() {
    ReflectedLight light = receiveLight();
    fragColor = surfaceColor(light);
}
