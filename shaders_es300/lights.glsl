// Six vectors a light: directional lights first, then point lights, then spots.
//   0: position       1: unit direction, exponent   2: ambient, kc
//   3: diffuse, kl    4: specular, kq               5: cos outer, 1 / (cos inner - cos outer)
#if LIGHT_BLOCK
layout(std140) uniform Lights { // too many for the 224 uniform vectors that ES 3.0 promises
    highp vec4 uLights[6 * LIGHTS];
};
#else
uniform highp vec4 uLights[6 * LIGHTS];
#endif

// Every kind of light comes down to this, at the point being lit.
struct Light {
    vec3 L;         // unit vector to the light
    float strength; // fade * cone
    Color ambient;
    Color diffuse;
    Color specular;
};

Light lightFrom(int i, vec3 L, float strength) {
    return Light(
        L, strength, Color(uLights[6 * i + 2]), Color(uLights[6 * i + 3]), Color(uLights[6 * i + 4])
    );
}

#if DIRECTIONAL_LIGHTS
Light directionalLight(int i) {
    return lightFrom(i, -uLights[6 * i + 1].xyz, 1.0);
}

#endif
#if POINT_LIGHTS || SPOT_LIGHTS
// Squared distances pass 65504, the largest 16-bit float, at 256 units: keep them highp.
float fade(int i, highp float d) {
    highp float k = uLights[6 * i + 2].w + d * (uLights[6 * i + 3].w + d * uLights[6 * i + 4].w);
#if MEDIUMP
    k = max(k, 0.001); // or the sum overflows beside a light, and infinity * 0 speckles
#endif
    return 1.0 / k;
}

// xyz: the unit vector to the light; w: its distance.
highp vec4 wayTo(int i, highp vec3 position) {
    highp vec3 toLight = uLights[6 * i].xyz - position;
    highp float squared = max(dot(toLight, toLight), 1e-30);
    return vec4(toLight, squared) * inversesqrt(squared);
}

#endif
#if POINT_LIGHTS
Light pointLight(int i, highp vec3 position) {
    highp vec4 way = wayTo(i, position);
    return lightFrom(i, way.xyz, fade(i, way.w));
}

#endif
#if SPOT_LIGHTS
// A soft edge spans about 0.01 in cosine, which 16 bits would cut into 20 bands: keep it highp.
float cone(int i, highp vec3 L) {
    highp float c = dot(-L, uLights[6 * i + 1].xyz);
    highp vec2 edge = uLights[6 * i + 5].xy;
    float inside = clamp((c - edge.x) * edge.y, 0.0, 1.0);
#if SPOT_EXPONENT
    inside *= power(c, uLights[6 * i + 1].w);
#endif
    return inside;
}

Light spotLight(int i, highp vec3 position) {
    highp vec4 way = wayTo(i, position);
    return lightFrom(i, way.xyz, fade(i, way.w) * cone(i, way.xyz));
}

#endif
