#version 300 es
uniform mat4 uMVPMatrix;
in vec3 aPosition;
void main() { gl_Position = uMVPMatrix * vec4(aPosition, 1.0); }
