// The lighting rules, the same in whichever stage calls lightPoint().
#include "lighting/lit.glsl"
#include "lighting/eye.glsl"
#if WHITE_LIGHTS
#define Color float // every light is white, so one channel stands for all three
#else
#define Color vec3
#endif

#if LIGHTS
#include "lighting/lights.glsl"
#endif
#if SHADOWS
#include "lighting/shadows.glsl"
#endif
#if SPECULAR
#include "lighting/phong.glsl"
#endif
uniform vec3 uUnlit; // render.ambient * ambient; plus emission, where no map would colour it
#if MATERIAL_LAST
uniform vec3 uAmbient;
uniform vec3 uDiffuse;
uniform vec3 uSpecular;
#endif

struct Sums {
    Color A;
    Color D;
    Color S;
};

#if LIGHTS
void add(inout Sums sums, Light light, vec3 N, vec3 V) {
    float facing = dot(N, light.L);
    float direct = facing > 0.0 ? light.direct : 0.0; // no highlight on a face turned away
    sums.A += light.ambient * light.strength;
    sums.D += light.diffuse * (direct * facing);
#if SPECULAR
    sums.S += light.specular * (direct * shine(N, V, light.L));
#endif
}

#endif
Lit lightPoint(Point point) {
    vec3 N = point.N, V = towardsEye(point.position);
    Sums sums = Sums(Color(0.0), Color(0.0), Color(0.0));
#if SHADOWS
    add(sums, shadowed(LIGHT_0(0, point), 0, SHADOW_0, point), N, V);
#endif
#if SHADOWS > 1
    add(sums, shadowed(LIGHT_1(1, point), 1, SHADOW_1, point), N, V);
#endif
#if SHADOWS > 2
    add(sums, shadowed(LIGHT_2(2, point), 2, SHADOW_2, point), N, V);
#endif
#if SHADOWS > 3
    add(sums, shadowed(LIGHT_3(3, point), 3, SHADOW_3, point), N, V);
#endif
#if DIRECTIONAL_LOOP
    for (int i = DIRECTIONAL_FROM; i < DIRECTIONAL_TO; i++) {
        add(sums, directionalLight(i, point), N, V);
    }
#endif
#if POINT_LOOP
    for (int i = POINT_FROM; i < POINT_TO; i++) {
        add(sums, pointLight(i, point), N, V);
    }
#endif
#if SPOT_LOOP
    for (int i = SPOT_FROM; i < SPOT_TO; i++) {
        add(sums, spotLight(i, point), N, V);
    }
#endif
#if MATERIAL_LAST
    return Lit(uUnlit + sums.A * uAmbient + sums.D * uDiffuse, sums.S * uSpecular);
#else
    // The lights' colours came multiplied by the material's, which saves doing that here.
    return Lit(uUnlit + sums.A + sums.D, sums.S);
#endif
}

