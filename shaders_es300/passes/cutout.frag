#version 300 es
precision highp float;

#include "surface/base_color.glsl"

void main() {
    alphaTest(baseColor().a);
}
