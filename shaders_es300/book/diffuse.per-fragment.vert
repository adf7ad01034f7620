#version 300 es
// Diffuse light from a point: brightest where the surface faces the light (Lambert's law).

uniform mat4 uMVPMatrix;
uniform mat4 uMMatrix;
uniform mat3 uNormalMatrix; // the inverse transpose of uMMatrix

in vec3 aPosition;
in vec3 aNormal;

out vec3 vBallPosition;
out highp vec3 vPosition;
out highp vec3 vNormal;

void main() {
    gl_Position = uMVPMatrix * vec4(aPosition, 1.0);
    vBallPosition = aPosition;
    vec3 position = (uMMatrix * vec4(aPosition, 1.0)).xyz;
    vec3 normal = uNormalMatrix * aNormal;
    vPosition = position;
    vNormal = normal;
}
