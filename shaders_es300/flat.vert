#version 300 es
// Instances without lighting: shadow maps, wireframes, tints and lamps.

uniform mat4 uViewProjection;

in vec3 aPosition;
#include "instance.glsl"

void main() {
    gl_Position = uViewProjection * vec4(worldPosition(aPosition), 1.0);
}
