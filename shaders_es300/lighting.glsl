// The lighting rules. The vertex stage includes this file for per-vertex shading, the fragment
// stage for per-fragment shading; nothing else differs between the two.
#include "lit.glsl"
#include "eye.glsl"
#include "power.glsl"
#if WHITE_LIGHTS
#define Color float // every light is white, so one channel stands for all three
#else
#define Color vec3
#endif

#if LIGHTS
#include "lights.glsl"
#endif
#if SHADOWS
#include "shadows.glsl"
#endif
uniform vec3 uUnlit; // render.ambient * ambient; plus emission, where no map would colour it
#if MATERIAL_LAST
uniform vec3 uAmbient;
uniform vec3 uDiffuse;
uniform vec3 uSpecular;
#endif
uniform highp float uShininess;

#if SPECULAR
// The cosine between two unit vectors.
highp float cosine(vec3 a, vec3 b) {
#if MEDIUMP
    // Near 1, 16 bits step by 0.0005, which shininess 256 turns into steps of 12%.
    // The gap between the vectors is small there, and so keeps its digits.
    highp float gap = dot(a - b, a - b);
    return 1.0 - 0.5 * gap;
#else
    return dot(a, b);
#endif
}

float shine(vec3 N, vec3 V, vec3 L) {
#if BLINN
    vec3 H = L + V;
    H *= inversesqrt(max(dot(H, H), 1e-4)); // L + V is zero with the light straight behind
    return power(cosine(N, H), uShininess);
#else
    // The same as reflect(-L, N) against V, but this reflection serves every light.
    return power(cosine(reflect(-V, N), L), uShininess);
#endif
}

#endif
struct Sums {
    Color A;
    Color D;
    Color S;
};

#if LIGHTS
void add(inout Sums sums, int i, Light light, vec3 N, vec3 V) {
    float facing = dot(N, light.L);
    float direct = facing > 0.0 ? light.strength : 0.0; // no highlight on a face turned away
#if SHADOWS
    direct *= unshadowed(i);
#endif
    sums.A += light.ambient * light.strength;
    sums.D += light.diffuse * (direct * facing);
#if SPECULAR
    sums.S += light.specular * (direct * shine(N, V, light.L));
#endif
}

#endif
Lit lightSurface(highp vec3 position, vec3 N) {
    vec3 V = towardsEye(position);
    Sums sums = Sums(Color(0.0), Color(0.0), Color(0.0));
#if DIRECTIONAL_LIGHTS
    for (int i = 0; i < DIRECTIONAL_LIGHTS; i++) {
        add(sums, i, directionalLight(i), N, V);
    }
#endif
#if POINT_LIGHTS
    for (int i = DIRECTIONAL_LIGHTS; i < DIRECTIONAL_LIGHTS + POINT_LIGHTS; i++) {
        add(sums, i, pointLight(i, position), N, V);
    }
#endif
#if SPOT_LIGHTS
    for (int i = LIGHTS - SPOT_LIGHTS; i < LIGHTS; i++) {
        add(sums, i, spotLight(i, position), N, V);
    }
#endif
#if MATERIAL_LAST
    return Lit(uUnlit + sums.A * uAmbient + sums.D * uDiffuse, sums.S * uSpecular);
#else
    // The lights' colours came multiplied by the material's, which saves doing that here.
    return Lit(uUnlit + sums.A + sums.D, sums.S);
#endif
}

