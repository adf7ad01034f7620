#version 300 es
// Ambient, diffuse and specular light from one direction, like the sun.
precision mediump float;

uniform highp float uR; // the ball's radius

in highp vec3 vBallPosition;
in highp vec3 vPosition;
in highp vec3 vNormal;

out vec4 fragColor;

uniform highp vec3 uLightDirection; // towards the light
uniform highp vec3 uCamera;

const vec3 LIGHT_AMBIENT = vec3(0.15);
const vec3 LIGHT_DIFFUSE = vec3(0.8);
const vec3 LIGHT_SPECULAR = vec3(0.7);
const float SHININESS = 50.0;

vec3 light(highp vec3 position, highp vec3 normal) {
    highp vec3 N = normalize(normal);
    vec3 L = normalize(uLightDirection);
    highp vec3 H = normalize(L + normalize(uCamera - position)); // halfway to the eye
    float NoL = dot(N, L);
    // No highlight on a face turned from the light. The power needs highp, or it draws rings.
    float blinnPhong = NoL > 0.0 ? pow(max(dot(N, H), 0.0), SHININESS) : 0.0;
    return LIGHT_AMBIENT + LIGHT_DIFFUSE * max(NoL, 0.0) + LIGHT_SPECULAR * blinnPhong;
}

// A solid checker, 8 cells across the ball. The nudge keeps cell boundaries from speckling.
vec3 checker(highp vec3 p) {
    highp vec3 cell = floor(p * 4.0 / uR + 0.0001);
    bool odd = mod(cell.x + cell.y + cell.z, 2.0) > 0.5;
    return odd ? vec3(0.678, 0.231, 0.129) : vec3(1.0);
}

void main() {
    vec3 lit = light(vPosition, vNormal);
    fragColor = vec4(checker(vBallPosition) * lit, 1.0);
}
