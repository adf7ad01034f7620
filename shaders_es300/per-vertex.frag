#version 300 es
#include "surface/surface.glsl"

out vec4 fragColor;

void main() {
    Lit lit = receiveLit();
    fragColor = surfaceColor(lit);
}
