#version 300 es
// Diffuse light from a point: brightest where the surface faces the light (Lambert's law).

uniform mat4 uMVPMatrix;
uniform mat4 uMMatrix;
uniform mat3 uNormalMatrix; // the inverse transpose of uMMatrix

in vec3 aPosition;
in vec3 aNormal;

out vec3 vBallPosition;
out vec3 vLight;

uniform highp vec3 uLightLocation;

const vec3 LIGHT_DIFFUSE = vec3(0.8);

vec3 light(highp vec3 position, highp vec3 normal) {
    highp vec3 N = normalize(normal);
    vec3 L = normalize(uLightLocation - position);
    return LIGHT_DIFFUSE * max(dot(N, L), 0.0);
}

void main() {
    gl_Position = uMVPMatrix * vec4(aPosition, 1.0);
    vBallPosition = aPosition;
    vec3 position = (uMMatrix * vec4(aPosition, 1.0)).xyz;
    vec3 normal = uNormalMatrix * aNormal;
    vLight = light(position, normal);
}
