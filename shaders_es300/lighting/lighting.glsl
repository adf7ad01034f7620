// The lighting rules, the same in whichever stage calls lightPoint().
#include "lighting/lit.glsl"
#include "lighting/eye.glsl"
#if WHITE_LIGHTS
#define Color float // every light is white, so one channel stands for all three
#else
#define Color vec3
#endif

#if WHITE_LIGHTS && MEDIUMP && PER_FRAGMENT
precision highp float; // 16 bits gain only on vectors, and each conversion is an instruction
#endif
#if LIGHTS
#include "lighting/lights.glsl"
#endif
#if SHADOWS
#include "lighting/shadows.glsl"
#endif
#if LISTED
#include "lighting/listed.glsl"
#endif
#if MIXED || CORNERS
#include "lighting/plus.glsl"
#endif
#if GGX
#include "lighting/ggx.glsl"
#elif SPECULAR
#include "lighting/phong.glsl"
#endif

struct Sums {
    Color A;
    Color D;
#if GGX
    highp Color S;
    highp Color grazing;
#else
    Color S;
#endif
};

#if LIGHTS
void add(inout Sums sums, Light light, Point point, highp vec3 V) {
#if GGX
    highp vec3 H = light.L + V; // zero with the light straight behind
    H *= inversesqrt(max(dot(H, H), 1e-12));
    highp float NL = clamp(dot(point.N, light.L), 0.0, 1.0), NV = clamp(dot(point.N, V), 0.0, 1.0);
    highp float NH = clamp(dot(point.N, H), 0.0, 1.0), arriving = light.direct * NL;
    highp float gloss = arriving * lobe(NH, NL, NV, point.roughness);
    highp float f = fresnel(min(dot(V, H), 1.0));
    vec2 share = vec2(light.strength, arriving * 0.96 * (1.0 - f));
    sums.S += light.specular * (gloss * (1.0 - f));
    sums.grazing += light.specular * (gloss * f);
#else
    highp float facing = dot(point.N, light.L);
    highp float direct = facing > 0.0 ? light.direct : 0.0; // no highlight on a face turned away
#endif
#if SPECULAR && !GGX
    vec3 share = vec3(light.strength, direct * facing, direct * shine(point.N, V, light.L));
    sums.S += light.specular * share.z;
#elif !GGX
    vec2 share = vec2(light.strength, direct * facing);
#endif
    sums.D += light.diffuse * share.y;
#if AMBIENT_LIGHTS
    sums.A += light.ambient * share.x;
#endif
}

#endif
Sums sumLights(Point point, highp vec3 V) {
#if GGX
    Sums sums = Sums(Color(0.0), Color(0.0), Color(0.0), Color(0.0));
#else
    Sums sums = Sums(Color(0.0), Color(0.0), Color(0.0));
#endif
#if SHADOWS
    add(sums, shadowed(LIGHT_0(0, point), 0, SHADOW_0, point), point, V);
#endif
#if SHADOWS > 1
    add(sums, shadowed(LIGHT_1(1, point), 1, SHADOW_1, point), point, V);
#endif
#if SHADOWS > 2
    // Always true. Given a branch, a Pi's compiler ends one light before it starts the next.
    if (uShadowMap[2].z > 0.0) add(sums, shadowed(LIGHT_2(2, point), 2, SHADOW_2, point), point, V);
#endif
#if SHADOWS > 3
    if (uShadowMap[3].z > 0.0) add(sums, shadowed(LIGHT_3(3, point), 3, SHADOW_3, point), point, V);
#endif
#if LISTED
    for (highp uvec2 list = listOfLights(); list != uvec2(0u);) {
        add(sums, anyLight(takeFirst(list), point), point, V);
    }
#else
#if DIRECTIONAL_LOOP
    for (int i = DIRECTIONAL_FROM; i < DIRECTIONAL_TO; i++) {
        add(sums, directionalLight(i, point), point, V);
    }
#endif
#if POINT_LOOP
    for (int i = POINT_FROM; i < POINT_TO; i++) {
        add(sums, pointLight(i, point), point, V);
    }
#endif
#if SPOT_LOOP
    for (int i = SPOT_FROM; i < SPOT_TO; i++) {
        add(sums, spotLight(i, point), point, V);
    }
#endif
#endif
    return sums;
}

#if WHITE_LIGHTS && MEDIUMP && PER_FRAGMENT
precision mediump float;
#endif
#if GGX && !TERMS_APART
#include "lighting/metal.glsl"
#endif
#if ENVIRONMENT_LIGHT
#include "lighting/environment.glsl"
#endif
#if MIXED && VERTEX_STAGE
const vec3 uConstantLight = vec3(0.0); // the fragments add it
#else
uniform vec3 uConstantLight; // render.ambient * ambient; plus emission, where no map would colour it
#endif
#if MATERIAL_LAST
uniform vec3 uAmbient;  // the material's ambient
uniform vec3 uDiffuse;  // the material's diffuse
uniform vec3 uSpecular; // the material's specular
#endif

Lit withMaterial(Sums sums) {
    Lit lit = darkness();
#if MATERIAL_LAST
    Color A = sums.A, D = sums.D;
    lit.ambient = uConstantLight + A * uAmbient;
    lit.diffuse = D * uDiffuse;
#endif
#if MATERIAL_LAST && !GGX
    Color S = sums.S;
    lit.specular = S * uSpecular;
#elif MATERIAL_LAST
    lit.specular = sums.S * uSpecular;
#else
    // The lights' colours came multiplied by the material's, which saves doing that here.
    lit.ambient = uConstantLight + sums.A;
    lit.diffuse = sums.D;
    lit.specular = sums.S;
#endif
#if GGX && MATERIAL_LAST
    lit.grazing = sums.grazing * uSpecular;
#elif GGX
    lit.grazing = sums.grazing;
#endif
    return lit;
}

#if CORNERS
Lit lightCorner(Point point) {
#else
Lit lightPoint(Point point) {
#endif
    highp vec3 V = towardsEye(point.position);
    Lit lit = withMaterial(sumLights(point, V));
#if FAINT_LIGHTS
    addFaint(lit, point.N);
#endif
#if ENVIRONMENT_LIGHT
    addEnvironment(lit, point, V);
#endif
#if GGX && !TERMS_APART
    lit = withMetal(lit, uMetallic);
#endif
    return lit;
}

#if CORNERS
#include "lighting/corners.glsl"
#endif
