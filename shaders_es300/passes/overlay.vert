#version 300 es
// One instance is one box, letter, line or arrow. Lengths are pixels from the window's top left.

uniform vec2 uWindowSize;

in vec4 aBox;   // left, top, width, height
in vec4 aColor;
in vec3 aShape; // its kind, and two numbers that overlay.frag explains

out vec2 vPixel; // from the box's top left
flat out vec2 vSize;
flat out vec4 vColor;
flat out vec3 vShape;

void main() {
    vPixel = aBox.zw * vec2(gl_VertexID & 1, gl_VertexID >> 1);
    vSize = aBox.zw;
    vColor = vec4(aColor.rgb * aColor.a, aColor.a);
    vShape = aShape;
    gl_Position = vec4(((aBox.xy + vPixel) / uWindowSize - 0.5) * vec2(2.0, -2.0), 0.0, 1.0);
}
