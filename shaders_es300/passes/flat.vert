#version 300 es
// Instances without lighting: shadow maps, wireframes and overlays.
#include "surface/instance.glsl"

void main() {
    gl_Position = clipPosition();
}
