#version 300 es
// Ambient light: the same everywhere, so both shadings draw the same picture.
precision mediump float;

uniform highp float uR; // the ball's radius

in highp vec3 vBallPosition;
in vec3 vLight;

out vec4 fragColor;

// A solid checker, 8 cells across the ball. The nudge keeps cell boundaries from speckling.
vec3 checker(highp vec3 p) {
    highp vec3 cell = floor(p * 4.0 / uR + 0.0001);
    bool odd = mod(cell.x + cell.y + cell.z, 2.0) > 0.5;
    return odd ? vec3(0.678, 0.231, 0.129) : vec3(1.0);
}

void main() {
    vec3 lit = vLight;
    fragColor = vec4(checker(vBallPosition) * lit, 1.0);
}
