#version 300 es
// The ball, lit once for each fragment.
precision highp float;

in vec3 vPosition;
in vec3 vNormal;

out vec4 fragColor;

// These come from the scene file, and follow the sliders.
uniform vec3 uCamera;           // the eye's position
uniform vec3 uLightLocation;    // the light's
uniform vec3 uLightAttenuation; // kc, kl and kq
uniform vec3 uLightAmbient, uLightDiffuse, uLightSpecular;
uniform vec3 uAmbient, uDiffuse, uSpecular, uEmission; // the material's
uniform float uShininess;

vec3 light(vec3 position, vec3 normal) {
    vec3 N = normalize(normal);
    vec3 L = normalize(uLightLocation - position);
    vec3 H = normalize(L + normalize(uCamera - position)); // halfway to the eye
    float lambert = max(dot(N, L), 0.0);
    // No highlight on a face turned from the light.
    float blinnPhong = lambert > 0.0 ? pow(max(dot(N, H), 1e-6), uShininess) : 0.0;

    vec3 ambient = uLightAmbient * uAmbient;
    vec3 diffuse = uLightDiffuse * uDiffuse * lambert;
    vec3 specular = uLightSpecular * uSpecular * blinnPhong;

    float d = distance(uLightLocation, position);
    float attenuation = 1.0 / dot(uLightAttenuation, vec3(1.0, d, d * d));
    return uEmission + attenuation * (ambient + diffuse + specular);
}

void main() {
    fragColor = vec4(light(vPosition, vNormal), 1.0);
}
