uniform highp vec3 uCamera; // the eye's position

// Normalised in highp: a squared distance passes 65504, the largest 16-bit float, at 256 units.
highp vec3 towardsEye(highp vec3 position) {
    return normalize(uCamera - position);
}

