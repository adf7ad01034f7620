#version 300 es
precision highp float;

uniform mediump sampler2D sLetters;

in vec2 vPixel;
flat in vec2 vSize;
flat in vec4 vColor;
flat in vec3 vShape;

out vec4 fragColor;

// Pixels outside a rounded box, or outside its rim if that has a width.
float outsideBox(vec2 p, float radius, float rim) {
    vec2 q = abs(p) - 0.5 * vSize + radius;
    float outside = length(max(q, 0.0)) + min(max(q.x, q.y), 0.0) - radius;
    return rim > 0.0 ? max(outside, -outside - rim) : outside;
}

// Pixels outside an arrowhead that points along a unit vector.
float outsideArrow(vec2 p, vec2 along) {
    vec2 q = vec2(dot(p, along), abs(p.x * along.y - p.y * along.x));
    return max(-q.x - 0.28 * vSize.x, 0.38 * q.x + 0.925 * q.y - 0.17 * vSize.x);
}

// Pixels outside a line from -end to end, as wide as its box leaves room for.
float outsideLine(vec2 p, vec2 end) {
    vec2 nearest = end * clamp(dot(p, end) / max(dot(end, end), 1e-6), -1.0, 1.0);
    return distance(p, nearest) - (0.5 * vSize.x - abs(end.x) - 0.5);
}

void main() {
    vec2 fromCentre = vPixel - 0.5 * vSize;
    float cover;
    if (vShape.x == LETTER) {
        cover = texelFetch(sLetters, ivec2(vShape.yz + vPixel), 0).r;
    } else if (vShape.x == ARROW) {
        cover = 0.5 - outsideArrow(fromCentre, vShape.yz);
    } else if (vShape.x == LINE) {
        cover = 0.5 - outsideLine(fromCentre, vShape.yz);
    } else {
        cover = 0.5 - outsideBox(fromCentre, vShape.y, vShape.z);
    }
    fragColor = vColor * clamp(cover, 0.0, 1.0);
}
