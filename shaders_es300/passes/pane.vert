#version 300 es
// Part of a picture, on a rectangle of the window. Both are (left, bottom, right, top).

uniform vec4 uPlace; // in clip space
uniform vec4 uPart;  // in texture coordinates

out vec2 vTexCoor;

void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    vTexCoor = mix(uPart.xy, uPart.zw, corner);
    gl_Position = vec4(mix(uPlace.xy, uPlace.zw, corner), 0.0, 1.0);
}
