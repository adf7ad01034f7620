#version 300 es
// Thin slanting stripes, which nobody takes for an object's own colour.
precision highp float;

uniform vec3 uColor;

out vec4 fragColor;

void main() {
    float along = mod(gl_FragCoord.x - gl_FragCoord.y, 12.0);
    vec4 edge = vec4(0.0, 0.0, 0.0, 0.6); // sets a stripe off from an object of its colour
    fragColor = along < 2.5 ? vec4(uColor, 1.0) : along < 3.5 || along > 10.5 ? edge : vec4(0.0);
}
