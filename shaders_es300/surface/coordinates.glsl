// What colours each pixel, on its way from the vertices to the fragments. Each map is sampled at a
// macro such as DIFFUSE_UV, which names its set of texture coordinates and its transform.

in vec2 aTexCoor;
in vec2 aTexCoor2;
in vec4 aColor;

VARYING highp vec2 vTexCoor;
VARYING highp vec2 vTexCoor2;
VARYING vec4 vVertexColor;
VARYING highp vec3 vCheckerCell;

uniform vec4 uCheckerGrid;
uniform highp mat3x2 uMapTransform[MAP_TRANSFORMS];

highp vec2 transformed(int i, highp vec2 uv) {
    return uMapTransform[i] * vec3(uv, 1.0);
}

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
    vCheckerCell = aPosition * uCheckerGrid.w + uCheckerGrid.xyz;
#endif
}
