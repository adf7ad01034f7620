#version 300 es
// Ambient light: the same everywhere, so both shadings draw the same picture.

uniform mat4 uMVPMatrix;

in vec3 aPosition;

out vec3 vBallPosition;

void main() {
    gl_Position = uMVPMatrix * vec4(aPosition, 1.0);
    vBallPosition = aPosition;
}
