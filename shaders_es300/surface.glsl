// What is applied per pixel in both shadings: maps, vertex colours and the checker.
#if EMISSION
uniform vec3 uEmission;
#endif
#if TEXTURED
in highp vec2 vTexCoor;
#endif
#if DIFFUSE_MAP
uniform mediump sampler2D sDiffuseMap;
#endif
#if SPECULAR_MAP
uniform mediump sampler2D sSpecularMap;
#endif
#if EMISSION_MAP
uniform mediump sampler2D sEmissionMap;
#endif
#if VERTEX_COLOR
in vec3 vVertexColor;
#endif
#if CHECKER
uniform vec3 uCheckerOdd;
uniform vec3 uCheckerEven;
in highp vec3 vCell;

// The nudge keeps a face that lies on a cell boundary from speckling.
vec3 checker() {
    highp vec3 cell = floor(vCell + 0.0001);
    return mix(uCheckerEven, uCheckerOdd, mod(cell.x + cell.y + cell.z, 2.0));
}
#endif

vec3 surfaceColor(Lit lit) {
    vec3 base = vec3(1.0);
#if DIFFUSE_MAP
    vec4 texel = texture(sDiffuseMap, vTexCoor);
    base *= texel.rgb;
#endif
#if VERTEX_COLOR
    base *= vVertexColor;
#endif
#if CHECKER
    base *= checker();
#endif
    vec3 highlight = lit.specular;
#if SPECULAR_MAP
    highlight *= texture(sSpecularMap, vTexCoor).rgb;
#elif SPECULAR_IN_ALPHA
    highlight *= texel.a; // a grey specular map rides there, which saves a fetch
#endif
#if TINT_SPECULAR
    highlight *= base;
#endif
    vec3 color = base * lit.diffuse + highlight;
#if EMISSION_MAP
    color += uEmission * texture(sEmissionMap, vTexCoor).rgb;
#elif EMISSION
    color += uEmission;
#endif
    return color;
}

