#version 300 es
#include "surface/vertex.glsl"
#include "lighting/shade.glsl"

void main() {
    Point point = transformVertex();
    sendSurface(point);
    sendPoint(point);
    ReflectedLight light = shadeListedLights(point); // by the lights that `auto` left to the vertices
    sendLight(light);
    sendLightList();
}
