// `auto` gives each object two lists of lights, one for each stage. A list has a bit for each
// light, and comes as an attribute of four 16-bit numbers, so that no list needs its own program.

in vec4 aVertexLights;
in vec4 aFragmentLights;
flat VARYING highp uvec2 vFragmentLights;

uvec2 unpackLightList(vec4 list) {
    uvec4 bits = uvec4(list);
    return bits.xz | bits.yw << 16;
}

void sendLightList() {
    vFragmentLights = unpackLightList(aFragmentLights);
}

// Takes the first light off a list. ES 3.0 has no findLSB, but a float's exponent tells the same.
int popLight(inout highp uvec2 list) {
    bool isLow = LIGHTS <= 32 || list.x != 0u;
    highp uint word = isLow ? list.x : list.y, bit = word & (0u - word);
    list = uvec2(list.x ^ (isLow ? bit : 0u), LIGHTS <= 32 ? 0u : list.y ^ (isLow ? 0u : bit));
    return (floatBitsToInt(float(bit)) >> 23) - (isLow ? 127 : 95);
}

Light lightOfAnyType(int i, Point point) {
#if !POINT_LOOP && !SPOT_LOOP
    return directionalLight(i, point);
#else
#if DIRECTIONAL_LOOP
    if (i < DIRECTIONAL_TO) return directionalLight(i, point);
#endif
    Light light = pointLight(i, point);
#if SPOT_LOOP
    if (i >= SPOT_FROM) light = insideCone(i, light);
#endif
    return light;
#endif
}

void addListedLights(inout LightSums sums, Point point, highp vec3 V) {
#if VERTEX_STAGE
    highp uvec2 list = unpackLightList(aVertexLights);
#else
    highp uvec2 list = vFragmentLights;
#endif
    if (list == uvec2(0u)) return;
    do {
        addLight(sums, lightOfAnyType(popLight(list), point), point, V);
    } while (list != uvec2(0u));
}

// The lights on neither list come as one sum, already times the material's colours: an ambient
// colour, and spherical harmonics of order 1 for each channel.
in vec3 aShAmbient;
in vec4 aShRed;
in vec4 aShGreen;
in vec4 aShBlue;

void addShLights(inout ReflectedLight light, vec3 N) {
    light.ambient += aShAmbient;
    light.diffuse += vec4(N, 1.0) * mat3x4(aShRed, aShGreen, aShBlue);
}
