#version 300 es
// A masked surface in a shadow map.
#include "surface/instance.glsl"
#include "surface/coordinates.glsl"

void main() {
    gl_Position = clipPosition();
    sendCoordinates();
}
