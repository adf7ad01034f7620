// Shadow maps, all in one array: one layer for a light that sees the scene in one view, and six,
// a cube's faces, for a light in the midst of it.
uniform highp sampler2DArrayShadow sShadowMaps;
uniform highp mat4 uShadowMatrix[SHADOWS]; // world to (s, t, depth); for a cube, to the light's place
uniform highp vec4 uShadowMap[SHADOWS];    // first layer, texel width at w = 1, 1 / side, is a cube
uniform highp vec4 uShadowCube[SHADOWS];   // a face's zoom, and depth = y + z / distance
uniform highp vec4 uShadowLight[SHADOWS];  // position with w = 1, or the way to it with w = 0
uniform highp float uBulge; // how far the smooth surface stands off its flat triangles

const int SHADOW_OF_LIGHT[LIGHTS] = int[](SHADOW_SLOTS); // -1 for none
vec4 shadowResults;

// (s, t, layer, depth) on the face that `v`, from the light, passes through.
highp vec4 onCube(highp vec3 v, highp vec4 cube) {
    highp vec3 size = abs(v);
    highp vec4 face = size.x >= max(size.y, size.z) ? vec4(v.yzx, 0.0)
                    : size.y >= size.z              ? vec4(v.zxy, 2.0)
                                                    : vec4(v.xyz, 4.0);
    highp float nearness = 1.0 / abs(face.z);
    return vec4(0.5 + cube.x * face.xy * nearness, face.w + step(face.z, 0.0), cube.y + cube.z * nearness);
}

float shadow(int k, highp vec3 position, vec3 N) {
    highp vec4 map = uShadowMap[k];
    highp vec3 toLight = uShadowLight[k].xyz - position * uShadowLight[k].w;
    highp float distance = length(toLight);
    float facing = dot(N, toLight / distance);

    // Step off the surface by as much as its slope can hide under the filter. That grows with the
    // texels, so it suits any scale, and a shadow stays attached to what casts it.
    highp float texel = map.y * distance;
    float slope = sqrt(max(1.0 - facing * facing, 0.0));
    highp vec3 lifted = position + N * (texel * (0.25 + 1.75 * slope) + uBulge * slope);

    highp vec4 p = uShadowMatrix[k] * vec4(lifted, 1.0);
    highp vec4 at = map.w > 0.0 ? onCube(p.xyz, uShadowCube[k]) : vec4(p.xy, 0.0, p.z) / p.w;
    at.z += map.x;
    at.w = min(at.w, 1.0);

    // Four filtered comparisons cover 3 x 3 texels.
    highp vec3 tap = vec3(0.5, -0.5, 0.0) * map.z;
    float lit = texture(sShadowMaps, at + tap.xxzz) + texture(sShadowMaps, at + tap.xyzz)
              + texture(sShadowMaps, at + tap.yxzz) + texture(sShadowMaps, at + tap.yyzz);
    bool onMap = p.w > 0.0 && max(abs(at.x - 0.5), abs(at.y - 0.5)) < 0.5;
    return onMap ? 0.25 * lit : 1.0;
}

// Call before lightSurface(), with the normal that no map has bent.
void lookUpShadows(highp vec3 position, vec3 N) {
    shadowResults = vec4(1.0);
    for (int k = 0; k < SHADOWS; k++) {
        shadowResults[k] = shadow(k, position, N);
    }
}

float unshadowed(int light) {
    int k = SHADOW_OF_LIGHT[light];
    return k < 0 ? 1.0 : shadowResults[max(k, 0)];
}

