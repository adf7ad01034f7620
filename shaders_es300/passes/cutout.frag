#version 300 es
precision highp float;

#include "surface/base.glsl"
void main() {
    cutOut(baseColor().a);
}
