#version 300 es
// A small ball where a light is.

uniform mat4 uViewProjection;
uniform vec4 uLamp; // centre and radius

in vec3 aPosition;

void main() {
    gl_Position = uViewProjection * vec4(uLamp.xyz + uLamp.w * aPosition, 1.0);
}
