#version 300 es
// Specular light from a point: the Blinn-Phong highlight alone.

uniform mat4 uMVPMatrix;
uniform mat4 uMMatrix;
uniform mat3 uNormalMatrix; // the inverse transpose of uMMatrix

in vec3 aPosition;
in vec3 aNormal;

out vec3 vBallPosition;
out vec3 vLight;

uniform highp vec3 uLightLocation;
uniform highp vec3 uCamera;

const vec3 LIGHT_SPECULAR = vec3(0.7);
const float SHININESS = 50.0;

vec3 light(highp vec3 position, highp vec3 normal) {
    highp vec3 N = normalize(normal);
    vec3 L = normalize(uLightLocation - position);
    highp vec3 H = normalize(L + normalize(uCamera - position)); // halfway to the eye
    float NoL = dot(N, L);
    // No highlight on a face turned from the light. The power needs highp, or it draws rings.
    float blinnPhong = NoL > 0.0 ? pow(max(dot(N, H), 0.0), SHININESS) : 0.0;
    return LIGHT_SPECULAR * blinnPhong;
}

void main() {
    gl_Position = uMVPMatrix * vec4(aPosition, 1.0);
    vBallPosition = aPosition;
    vec3 position = (uMMatrix * vec4(aPosition, 1.0)).xyz;
    vec3 normal = uNormalMatrix * aNormal;
    vLight = light(position, normal);
}
