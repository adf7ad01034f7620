// Shadow maps, all in one array: one layer for a light that sees the scene in one view, and six,
// a cube's faces, for a light in the midst of it.
uniform highp sampler2DArrayShadow sShadowMaps;
uniform highp mat4 uShadowMatrix[SHADOWS]; // world to (s, t, depth); for a cube, to the light's place
uniform highp vec4 uShadowMap[SHADOWS];    // first layer, texel width at w = 1, 1 / side, is a cube
uniform highp vec4 uShadowCube[SHADOWS];   // a face's zoom, and depth = y + z / distance
uniform highp float uBulge; // how far the smooth surface stands off its flat triangles

// How a light sees the scene. A point light, or a wide spot, needs a cube only when it is near.
const int PARALLEL = 0, PERSPECTIVE = 1, PERSPECTIVE_OR_CUBE = 2;

// (s, t, layer, depth) on the face that `v`, from the light, passes through.
highp vec4 onCube(highp vec3 v, highp vec4 cube) {
    highp vec3 size = abs(v);
    highp vec4 face = size.x >= max(size.y, size.z) ? vec4(v.yzx, 0.0)
                    : size.y >= size.z              ? vec4(v.zxy, 2.0)
                                                    : vec4(v.xyz, 4.0);
    highp float nearness = 1.0 / abs(face.z);
    return vec4(0.5 + cube.x * face.xy * nearness, face.w + step(face.z, 0.0), cube.y + cube.z * nearness);
}

Light shadowed(Light light, int i, int projection, Point point) {
    highp vec4 map = uShadowMap[i];

    // Step off the surface by as much as its slope can hide under the filter. That grows with the
    // texels, so it suits any scale, and a shadow stays attached to what casts it.
    highp float texel = map.y;
#if POINT || SPOT
    if (projection != PARALLEL) texel *= wayTo(i, point).w;
#endif
    highp float facing = dot(point.unbentN, light.L);
    highp float slope = sqrt(max(1.0 - facing * facing, 0.0));
    highp vec3 lifted = point.position + point.unbentN * (0.25 * texel + (1.75 * texel + uBulge) * slope);

    highp vec4 p = uShadowMatrix[i] * vec4(lifted, 1.0);
    if (projection == PARALLEL) p.w = 1.0;
    bool isCube = projection == PERSPECTIVE_OR_CUBE && map.w > 0.0;
    highp vec4 at = isCube ? onCube(p.xyz, uShadowCube[i]) : vec4(p.xy, 0.0, p.z) / p.w;
    at.z += map.x;
    at.w = min(at.w, 1.0);

    // Four filtered comparisons cover 3 x 3 texels.
    highp vec3 tap = vec3(0.5, -0.5, 0.0) * map.z;
    highp float lit = texture(sShadowMaps, at + tap.xxzz) + texture(sShadowMaps, at + tap.xyzz)
                    + texture(sShadowMaps, at + tap.yxzz) + texture(sShadowMaps, at + tap.yyzz);
    bool onMap = p.w > 0.0 && max(abs(at.x - 0.5), abs(at.y - 0.5)) < 0.5;
    light.direct *= onMap ? 0.25 * lit : 1.0;
    return light;
}

