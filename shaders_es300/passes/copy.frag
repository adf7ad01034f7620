#version 300 es
precision mediump float;

uniform sampler2D sPicture;

in highp vec2 vTexCoor;
out vec4 fragColor;

void main() {
    fragColor = vec4(texture(sPicture, vTexCoor).rgb, 1.0);
}
