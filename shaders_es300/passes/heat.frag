#version 300 es
precision highp float;

uniform mediump sampler2D sPicture;
uniform mediump sampler2D sOther;
uniform mediump sampler2D sRamp; // a colour for each level of difference

in vec2 vTexCoor;
out vec4 fragColor;

void main() {
    vec3 gap = abs(texture(sPicture, vTexCoor).rgb - texture(sOther, vTexCoor).rgb);
    int levels = int(255.0 * max(gap.r, max(gap.g, gap.b)) + 0.5);
    fragColor = vec4(texelFetch(sRamp, ivec2(levels, 0), 0).rgb, 1.0);
}
