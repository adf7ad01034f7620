uniform highp vec3 uCamera;

// Normalised in highp: a squared distance passes 65504, the largest 16-bit float, at 256 units.
vec3 towardsEye(highp vec3 position) {
    return normalize(uCamera - position);
}

