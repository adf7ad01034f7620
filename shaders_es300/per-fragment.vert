#version 300 es
#include "surface/vertex.glsl"

void main() {
    Point point = placeVertex();
    sendSurface(point);
    sendPoint(point);
}
