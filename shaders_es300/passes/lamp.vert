#version 300 es
// A small ball where a light is.

uniform mat4 uVPMatrix;
uniform vec4 uLamp; // centre and radius

in vec3 aPosition;

void main() {
    gl_Position = uVPMatrix * vec4(uLamp.xyz + uLamp.w * aPosition, 1.0);
}
