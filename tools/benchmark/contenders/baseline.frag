#version 300 es
// Written as tutorials write it: each light samples the maps and works out its three terms.
precision highp float;

struct Light {
    vec3 position;
    vec3 direction;
    vec3 ambient;
    vec3 diffuse;
    vec3 specular;
    vec3 attenuation;
    float cosInner;
    float cosOuter;
};

uniform Light uDirectional;
uniform Light uPoints[4];
uniform Light uSpot;
uniform vec3 uEye;
uniform float uShininess;
uniform sampler2D sDiffuse;
uniform sampler2D sSpecular;
in vec3 vPosition;
in vec3 vNormal;
in vec2 vTexCoor;
out vec4 fragColor;

vec3 threeTerms(Light light, vec3 L, vec3 N, vec3 V) {
    float NdotL = max(dot(N, L), 0.0);
    float specularTerm = sign(NdotL) * pow(max(dot(reflect(-L, N), V), 0.0), uShininess);
    vec3 ambient = light.ambient * texture(sDiffuse, vTexCoor).rgb;
    vec3 diffuse = light.diffuse * NdotL * texture(sDiffuse, vTexCoor).rgb;
    vec3 specular = light.specular * specularTerm * texture(sSpecular, vTexCoor).rgb;
    return ambient + diffuse + specular;
}

vec3 directionalLight(Light light, vec3 N, vec3 V) {
    return threeTerms(light, normalize(-light.direction), N, V);
}

vec3 pointLight(Light light, vec3 N, vec3 V) {
    float d = length(light.position - vPosition);
    float attenuation = 1.0 / dot(light.attenuation, vec3(1.0, d, d * d));
    return attenuation * threeTerms(light, normalize(light.position - vPosition), N, V);
}

vec3 spotLight(Light light, vec3 N, vec3 V) {
    float c = dot(normalize(vPosition - light.position), normalize(light.direction));
    float cone = clamp((c - light.cosOuter) / (light.cosInner - light.cosOuter), 0.0, 1.0);
    return cone * pointLight(light, N, V);
}

void main() {
    vec3 N = normalize(vNormal);
    vec3 V = normalize(uEye - vPosition);
    vec3 color = directionalLight(uDirectional, N, V);
    for (int i = 0; i < uPoints.length(); i++) {
        color += pointLight(uPoints[i], N, V);
    }
    fragColor = vec4(color + spotLight(uSpot, N, V), 1.0);
}
