#version 300 es
// Per-vertex lighting, in world space. Inputs, with the scene's values:
//   float uRoughness             the material's roughness; per vertex, times its map's average
//       = 0.4

#define SMOOTHEST 0.0525
precision highp float;

// What colours each pixel, on its way from the vertices to the fragments.

vec4 baseColor() {
    vec4 base = vec4(1.0);
    return base;
}

// A place on a surface, in the world.
struct Point {
    highp vec3 position;
    highp vec3 N; // the unit normal, on the side that is seen
    highp vec3 unbentN; // the same, before any normal map
    highp float roughness;
};

uniform highp float uRoughness; // the material's roughness; per vertex, times its map's average
Point pointAt(highp vec3 position, highp vec3 N) {
    Point point;
    point.position = position;
    point.N = N;
    point.unbentN = N;
    point.roughness = max(uRoughness, SMOOTHEST);
    return point;
}

// The light that leaves a point, before any map colours it.
struct Lit {
    vec3 ambient;  // A * ambient
    vec3 diffuse;  // D * diffuse
    // Fresnel's F0 + (1 - F0) * f is F0 * (1 - f) + f, so two sums leave F0 to be applied later.
    // A smooth lobe passes 65504, the largest 16-bit float: keep both highp.
    highp vec3 specular;
    highp vec3 grazing;
};

Lit darkness() {
    const vec3 none = vec3(0.0);
    return Lit(none, none, none, none);
}

// Light on its way from the vertices to the fragments, in as few varyings as the maps allow.
in highp vec3 vColor;

Lit receiveLit() {
    Lit lit = darkness();
    lit.diffuse = vColor;
    return lit;
}

vec3 encodeSrgb(vec3 linear) {
    vec3 curved = 1.055 * pow(clamp(linear, 0.0031308, 1.0), vec3(1.0 / 2.4)) - 0.055;
    return mix(curved, 12.92 * linear, lessThan(linear, vec3(0.0031308)));
}

// Maps, vertex colours and the checker apply per pixel in both shadings.
vec4 surfaceColor(Lit lit) {
    vec4 base = baseColor();
    vec3 color = base.rgb * (lit.ambient + lit.diffuse) + lit.specular;
    color = encodeSrgb(color);
    return vec4(color, 1.0);
}

out vec4 fragColor;

void main() {
    Lit lit = receiveLit();
    fragColor = surfaceColor(lit);
}
