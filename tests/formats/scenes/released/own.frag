#version 300 es
precision mediump float;
uniform vec3 uTint;
out vec4 color;
void main() { color = vec4(uTint, 1.0); }
