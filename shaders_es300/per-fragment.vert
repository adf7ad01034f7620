#version 300 es
#include "surface/vertex.glsl"

void main() {
    Point point = transformVertex();
    sendSurface(point);
    sendPoint(point);
}
