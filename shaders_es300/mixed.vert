#version 300 es
#include "surface/vertex.glsl"
#include "lighting/lighting.glsl"

void main() {
    Point point = placeVertex();
    sendSurface(point);
    sendPoint(point);
    Lit lit = lightPoint(point); // by the lights that `auto` left to the vertices
    sendLit(lit);
    sendList();
}
