// What colours each pixel, on its way from the vertices to the fragments.
#if FIRST_UVS
VARYING highp vec2 vTexCoor;
#endif
#if SECOND_UVS
VARYING highp vec2 vTexCoor2;
#endif
#if VERTEX_ALPHA
VARYING vec4 vVertexColor;
#elif VERTEX_COLOR
VARYING vec3 vVertexColor;
#endif
#if CHECKER
VARYING highp vec3 vCell;
#endif
#if !VERTEX_STAGE && MAP_TRANSFORMS
uniform highp mat3x2 uMapTransform[MAP_TRANSFORMS]; // from the mesh's (u, v, 1) to a map's own

highp vec2 transformed(int i, highp vec2 uv) {
    return uMapTransform[i] * vec3(uv, 1.0);
}
#endif
#if VERTEX_STAGE
#if FIRST_UVS
in vec2 aTexCoor;
#endif
#if SECOND_UVS
in vec2 aTexCoor2;
#endif
#if VERTEX_ALPHA
in vec4 aColor;
#elif VERTEX_COLOR
in vec3 aColor;
#endif
#if CHECKER
uniform vec4 uCheckerGrid; // xyz: where the mesh's origin is, in cells; w: cells per unit
#endif

void sendCoordinates() {
#if FIRST_UVS
    vTexCoor = aTexCoor;
#endif
#if SECOND_UVS
    vTexCoor2 = aTexCoor2;
#endif
#if VERTEX_COLOR
    vVertexColor = aColor;
#endif
#if CHECKER
    vCell = aPosition * uCheckerGrid.w + uCheckerGrid.xyz;
#endif
}
#endif

