#version 300 es
// The ball, lit once for each fragment.

uniform mat4 uMVPMatrix;
uniform mat4 uMMatrix;      // from the mesh to the world
uniform mat3 uNormalMatrix; // the same for normals: its inverse transpose

in vec3 aPosition;
in vec3 aNormal;

out vec3 vPosition;
out vec3 vNormal;

void main() {
    gl_Position = uMVPMatrix * vec4(aPosition, 1.0);
    vPosition = (uMMatrix * vec4(aPosition, 1.0)).xyz;
    vNormal = uNormalMatrix * aNormal;
}
