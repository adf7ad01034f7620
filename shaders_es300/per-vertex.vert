#version 300 es
#include "surface/vertex.glsl"
#include "lighting/lighting.glsl"

void main() {
    Point point = placeVertex();
    sendSurface(point);
    Lit lit = lightPoint(point); // once for each vertex
    sendLit(lit);
}
