// The scene's lights, sorted: those with shadows, then directional lights, point lights and spots.

#include "formulas/falloff.glsl"

#if LIGHT_BLOCK
layout(std140) uniform Lights { // too many for the 224 uniform vectors that ES 3.0 promises
    highp vec3 uPackedLightPosition[LIGHTS];
    highp vec3 uPackedLightDirection[LIGHTS];
    highp vec3 uPackedLightAttenuation[LIGHTS];
    highp vec3 uPackedLightCone[LIGHTS];
    highp vec3 uPackedLightColors[3 * LIGHTS];
    highp vec3 uPackedLightRange[LIGHTS];
};
#else
uniform highp vec3 uPackedLightPosition[LIGHTS];
uniform highp vec3 uPackedLightDirection[LIGHTS];
uniform highp vec3 uPackedLightAttenuation[LIGHTS];
uniform highp vec3 uPackedLightCone[LIGHTS];
uniform vec3 uPackedLightColors[3 * LIGHTS];
uniform highp vec3 uPackedLightRange[LIGHTS];
#endif
// Given constant bounds, compilers unroll even long loops, and a Pi's then runs out of registers.
uniform highp ivec3 uPackedLightEnds;

#if WHITE_LIGHTS || LIGHT_PRODUCTS
#define Color float // every light is white, so one channel stands for all three
#else
#define Color vec3
#endif

// Every type of light comes down to this, at the point being lit.
struct Light {
    highp vec3 L; // the unit vector to the light
    highp float d; // its distance
    highp float attenuation; // with distance, and by a spot's cone
    highp float visibility; // 0 in its shadow
    Color ambient;
    Color diffuse;
    Color specular;
};

Light coloredLight(int i, highp vec3 L, highp float d, highp float falloff) {
#if LIGHT_PRODUCTS
    return Light(L, d, falloff, 1.0, 1.0, 1.0, 1.0); // its colours are in uLightProducts
#else
    Color ambient = Color(uPackedLightColors[3 * i]);
    Color diffuse = Color(uPackedLightColors[3 * i + 1]);
    Color specular = Color(uPackedLightColors[3 * i + 2]);
    return Light(L, d, falloff, 1.0, ambient, diffuse, specular);
#endif
}

Light directionalLight(int i, Point point) {
    return coloredLight(i, -uPackedLightDirection[i], 1.0, 1.0);
}

Light pointLight(int i, Point point) {
    highp vec3 toLight = uPackedLightPosition[i] - point.position;
    highp float d2 = max(dot(toLight, toLight), 1e-30);
    highp float inverseD = inversesqrt(d2), d = d2 * inverseD;
    highp float falloff = attenuation(d, uPackedLightAttenuation[i]);
#if RANGE
    falloff *= rangeWindow(d, uPackedLightRange[i].x);
#endif
    return coloredLight(i, toLight * inverseD, d, falloff);
}

Light insideCone(int i, Light light) {
    highp vec3 shape = uPackedLightCone[i];
    highp float c = dot(-light.L, uPackedLightDirection[i]);
    light.attenuation *= cone(c, shape.x, shape.y, shape.z);
#if SQUARED_EDGE
    if (uPackedLightRange[i].y > 0.0) light.attenuation *= coneRamp(c, shape.x, shape.y);
#endif
    return light;
}

Light spotLight(int i, Point point) {
    return insideCone(i, pointLight(i, point));
}

// The lights' terms, added up before the material's colours multiply them.
struct LightSums {
    Color ambient;
    Color diffuse;
#if GGX
    highp Color specular;
#else
    Color specular;
#endif
    highp Color grazing; // GGX only: the part of the highlight that F90 multiplies
};

const LightSums NO_LIGHTS = LightSums(Color(0.0), Color(0.0), Color(0.0), Color(0.0));
