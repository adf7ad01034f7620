#version 300 es
// A strip of four vertices over the whole viewport, behind everything that was drawn.

out vec2 vTexCoor;

void main() {
    vTexCoor = vec2(gl_VertexID & 1, gl_VertexID >> 1);
    gl_Position = vec4(2.0 * vTexCoor - 1.0, 0.9999997, 1.0);
}
