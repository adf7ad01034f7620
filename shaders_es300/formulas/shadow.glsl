// How far to lift a point along its normal, so that it does not shadow itself: as far as its slope
// can hide under the filter. That grows with the texels, so it suits any scale.
highp float normalOffset(highp float NoL, highp float texel, highp float terminatorOffset) {
    highp float slope = sqrt(max(1.0 - NoL * NoL, 0.0));
    return 0.25 * texel + (1.75 * texel + terminatorOffset) * slope;
}

// Percentage-closer filtering at (s, t, layer, depth). Four bilinear taps cover 3 x 3 texels.
highp float pcf(highp sampler2DArrayShadow maps, highp vec4 at, highp float texelSize) {
    highp vec3 tap = vec3(0.5, -0.5, 0.0) * texelSize;
    return 0.25 * (texture(maps, at + tap.xxzz) + texture(maps, at + tap.xyzz)
                 + texture(maps, at + tap.yxzz) + texture(maps, at + tap.yyzz));
}

// (s, t, face, depth) on the face of a cube that v, from the light, passes through. The faces are
// +X, -X, +Y, -Y, +Z and -Z. projection.x scales s and t, and depth = y + z / distance.
highp vec4 cubeFace(highp vec3 v, highp vec3 projection) {
    highp vec3 size = abs(v);
    highp vec4 face = size.x >= max(size.y, size.z) ? vec4(v.yzx, 0.0)
                    : size.y >= size.z              ? vec4(v.zxy, 2.0)
                                                    : vec4(v.xyz, 4.0);
    highp float inverseZ = 1.0 / abs(face.z);
    highp vec2 st = 0.5 + projection.x * face.xy * inverseZ;
    return vec4(st, face.w + step(face.z, 0.0), projection.y + projection.z * inverseZ);
}
