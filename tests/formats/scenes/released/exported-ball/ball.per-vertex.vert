#version 300 es
// The ball, lit once for each vertex.

uniform mat4 uModelViewProjection;
uniform mat4 uModel;        // from the mesh to the world
uniform mat3 uNormalMatrix; // the same for normals: its inverse transpose

in vec3 aPosition;
in vec3 aNormal;

out vec3 vLight;

// These come from the scene file, and follow the sliders.
uniform vec3 uCamera;           // the eye's position
uniform vec3 uLightPosition[1];
uniform vec3 uLightFade[1];     // the light is divided by x + y * distance + z * distance^2
uniform vec3 uLightColors[3];   // its ambient, diffuse and specular, times the material's
uniform vec3 uConstantLight;    // render.ambient and emission
uniform float uShininess;

vec3 light(vec3 position, vec3 normal) {
    vec3 N = normalize(normal);
    vec3 L = normalize(uLightPosition[0] - position);
    vec3 H = normalize(L + normalize(uCamera - position)); // halfway to the eye
    float facing = max(dot(N, L), 0.0);
    // No highlight on a face turned from the light.
    float shine = facing > 0.0 ? pow(max(dot(N, H), 1e-6), uShininess) : 0.0;

    vec3 ambient = uLightColors[0];
    vec3 diffuse = uLightColors[1] * facing;
    vec3 specular = uLightColors[2] * shine;

    float d = distance(uLightPosition[0], position);
    return uConstantLight + (ambient + diffuse + specular) / dot(uLightFade[0], vec3(1.0, d, d * d));
}

void main() {
    gl_Position = uModelViewProjection * vec4(aPosition, 1.0);
    vLight = light((uModel * vec4(aPosition, 1.0)).xyz, uNormalMatrix * aNormal);
}

// By the next line, es-lighting knows what to supply. If the scene needs more, such as another
// light, object or map, its own shaders take over.
// es-lighting made this for: AMBIENT_LIGHTS BLINN LIGHTS=1 ONE_COLOR ONE_OBJECT POINT POINT_TO=1 SPECULAR SPOT_TO=1
