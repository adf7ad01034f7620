#version 300 es
// Instances without lighting: shadow maps, wireframes and tints.

uniform mat4 uViewProjection;

in vec3 aPosition;
#include "surface/instance.glsl"

void main() {
    gl_Position = uViewProjection * vec4(worldPosition(aPosition), 1.0);
}
