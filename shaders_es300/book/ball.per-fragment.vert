#version 300 es
// The ball, lit once for each fragment.

uniform mat4 uModelViewProjection;
uniform mat4 uModel; // from the mesh to the world

in vec3 aPosition;
in vec3 aNormal;

out vec3 vPosition;
out vec3 vNormal;

void main() {
    gl_Position = uModelViewProjection * vec4(aPosition, 1.0);
    vPosition = (uModel * vec4(aPosition, 1.0)).xyz;
    vNormal = aNormal;
}

// es-lighting supplies these uniforms while the scene has the one ball and the one light. If that
// changes, its own shaders take over. It knows them by the next line.
// es-lighting made this for: AMBIENT_LIGHTS BLINN LIGHTS=1 ONE_COLOR ONE_OBJECT POINT POINT_TO=1 SPECULAR SPOT_TO=1
