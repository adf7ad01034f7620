#version 300 es
#include "surface/surface.glsl"
#include "lighting/lighting.glsl"

out vec4 fragColor;

void main() {
    Point point = receivePoint();
    Lit lit = lightPoint(point); // once for each fragment
    fragColor = surfaceColor(lit);
}
