#version 300 es
#include "surface/vertex.glsl"
#include "lighting/shade.glsl"

void main() {
    Point point = transformVertex();
    sendSurface(point);
    ReflectedLight light = shade(point); // once for each vertex
    sendLight(light);
}
