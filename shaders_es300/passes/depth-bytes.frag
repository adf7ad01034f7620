#version 300 es
// ES 3.0 promises to read back only 8-bit colours, so a depth leaves as its float's four bytes.
precision highp float;
precision highp int;

uniform highp sampler2D sDepth;

in vec2 vTexCoor;
out vec4 fragColor;

void main() {
    uint bits = floatBitsToUint(texture(sDepth, vTexCoor).r);
    fragColor = vec4(uvec4(bits) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
}
