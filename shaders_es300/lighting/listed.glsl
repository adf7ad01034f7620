// `auto` gives each object its own lists of lights: a bit for each, sixteen to a float.
#if MIXED
flat VARYING highp uvec2 vList;
#endif
#if VERTEX_STAGE
in vec4 aVertexLights;

uvec2 bitsOf(vec4 list) {
    uvec4 bits = uvec4(list);
    return bits.xz | bits.yw << 16;
}

uvec2 listOfLights() {
    return bitsOf(aVertexLights);
}
#else

highp uvec2 listOfLights() {
    return vList;
}
#endif
#if MIXED && VERTEX_STAGE

in vec4 aFragmentLights;

void sendList() {
    vList = bitsOf(aFragmentLights);
}
#endif

// Takes the first light off a list. ES 3.0 has no findLSB, but a float's exponent tells the same.
int takeFirst(inout highp uvec2 list) {
#if LIGHTS > 32
    bool isLow = list.x != 0u;
    highp uint word = isLow ? list.x : list.y, bit = word & (0u - word);
    list ^= isLow ? uvec2(bit, 0u) : uvec2(0u, bit);
    return (floatBitsToInt(float(bit)) >> 23) - (isLow ? 127 : 95);
#else
    highp uint bit = list.x & (0u - list.x);
    list = uvec2(list.x ^ bit, 0u);
    return (floatBitsToInt(float(bit)) >> 23) - 127;
#endif
}

Light anyLight(int i, Point point) {
#if DIRECTIONAL_LOOP && POINT_LOOP || DIRECTIONAL_LOOP && SPOT_LOOP
    if (i < DIRECTIONAL_TO) return directionalLight(i, point);
#endif
#if POINT_LOOP && SPOT_LOOP
    Light light = pointLight(i, point);
    if (i >= POINT_TO) light.direct = light.strength *= cone(i, light.L);
    return light;
#elif SPOT_LOOP
    return spotLight(i, point);
#elif POINT_LOOP
    return pointLight(i, point);
#else
    return directionalLight(i, point);
#endif
}

#if FAINT_LIGHTS
// All the other lights in one sum, with the material's colours: spherical harmonics of order 1.
in vec3 aFaintAmbient;
in vec4 aFaintRed;
in vec4 aFaintGreen;
in vec4 aFaintBlue;

void addFaint(inout Lit lit, vec3 N) {
    lit.ambient += aFaintAmbient;
    lit.diffuse += vec4(N, 1.0) * mat3x4(aFaintRed, aFaintGreen, aFaintBlue);
}

#endif
