#version 300 es
// The ball, lit once for each fragment.

uniform mat4 uModelViewProjection;
uniform mat4 uModel;        // from the mesh to the world
uniform mat3 uNormalMatrix; // the same for normals: its inverse transpose

in vec3 aPosition;
in vec3 aNormal;

out vec3 vPosition;
out vec3 vNormal;

void main() {
    gl_Position = uModelViewProjection * vec4(aPosition, 1.0);
    vPosition = (uModel * vec4(aPosition, 1.0)).xyz;
    vNormal = uNormalMatrix * aNormal;
}

// By the next line, es-lighting knows what to supply. If the scene needs more, such as another
// light, object or map, its own shaders take over.
// es-lighting made this for: AMBIENT_LIGHTS BLINN LIGHTS=1 ONE_COLOR ONE_OBJECT POINT POINT_TO=1 SPECULAR SPOT_TO=1
