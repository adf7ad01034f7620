#version 300 es
#include "surface/surface.glsl"
#include "lighting/lighting.glsl"

out vec4 fragColor;

void main() {
    Point point = receivePoint();
    Lit lit = lightPoint(point); // by the lights that need each fragment
    fragColor = surfaceColor(plus(lit, receiveLit(), 1.0));
}
