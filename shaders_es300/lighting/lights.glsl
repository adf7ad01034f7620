// The lights: those with shadows first, then directional lights, point lights and spots.
#if LIGHT_BLOCK
layout(std140) uniform Lights { // too many for the 224 uniform vectors that ES 3.0 promises
    highp vec3 uLightPosition[LIGHTS];
    highp vec3 uLightDirection[LIGHTS];
    highp vec3 uLightFade[LIGHTS];
    highp vec3 uLightCone[LIGHTS];
    highp vec3 uLightColors[3 * LIGHTS];
};
#else
#if POINT || SPOT
uniform highp vec3 uLightPosition[LIGHTS];
uniform highp vec3 uLightFade[LIGHTS];
#endif
#if DIRECTIONAL || SPOT
uniform highp vec3 uLightDirection[LIGHTS];
#endif
#if SPOT
uniform highp vec3 uLightCone[LIGHTS];
#endif
uniform vec3 uLightColors[3 * LIGHTS];
#endif
#if LONG_LOOPS
// Given constant bounds, compilers unroll every loop: a Pi's then runs out of registers.
uniform highp ivec3 uLightEnds; // where the directional lights, the point lights and the spots end
#endif

// Every kind of light comes down to this, at the point being lit.
struct Light {
    highp vec3 L;         // unit vector to the light
    highp float strength; // fade * cone
    highp float direct;   // the same, less what a shadow takes
    Color ambient;
    Color diffuse;
    Color specular;
};

Light lightFrom(int i, highp vec3 L, highp float strength) {
    vec3 ambient = uLightColors[3 * i], diffuse = uLightColors[3 * i + 1];
    vec3 specular = uLightColors[3 * i + 2];
    return Light(L, strength, strength, Color(ambient), Color(diffuse), Color(specular));
}

#if DIRECTIONAL
Light directionalLight(int i, Point point) {
    return lightFrom(i, -uLightDirection[i], 1.0);
}

#endif
#if POINT || SPOT
// Squared distances pass 65504, the largest 16-bit float, at 256 units: keep them highp.
highp float fade(highp float d, highp vec3 k) {
    return 1.0 / (k.x + d * (k.y + d * k.z));
}

// xyz: the unit vector to the light; w: its distance.
highp vec4 wayTo(int i, Point point) {
    highp vec3 toLight = uLightPosition[i] - point.position;
    highp float squared = max(dot(toLight, toLight), 1e-30);
    return vec4(toLight, squared) * inversesqrt(squared);
}

#endif
#if POINT
Light pointLight(int i, Point point) {
    highp vec4 way = wayTo(i, point);
    return lightFrom(i, way.xyz, fade(way.w, uLightFade[i]));
}

#endif
#if SPOT
#if SPOT_EXPONENT
#include "lighting/power.glsl"
#endif
// A soft edge spans about 0.01 in cosine, which 16 bits would cut into 20 bands: keep it highp.
highp float cone(int i, highp vec3 L) {
    highp float c = dot(-L, uLightDirection[i]);
    highp vec3 shape = uLightCone[i]; // cos outer, 1 / (cos inner - cos outer), exponent
    highp float inside = clamp((c - shape.x) * shape.y, 0.0, 1.0);
#if SPOT_EXPONENT
    inside *= power(c, shape.z);
#endif
    return inside;
}

Light spotLight(int i, Point point) {
    highp vec4 way = wayTo(i, point);
    return lightFrom(i, way.xyz, fade(way.w, uLightFade[i]) * cone(i, way.xyz));
}

#endif
