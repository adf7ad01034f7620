#version 300 es
// The ball, lit once for each vertex.
precision highp float;

in vec3 vLight;

out vec4 fragColor;

void main() {
    fragColor = vec4(vLight, 1.0);
}
