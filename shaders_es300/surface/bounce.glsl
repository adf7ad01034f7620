// Bounced light: the material's matte colour times G, the mean of the light that a point sees.
VARYING vec3 vBounced;

#if VERTEX_STAGE
uniform vec3 uMatte; // the material's diffuse; times 1 - metallic, unless a map sets that
#if BOUNCE_BY_FACING
// One of a crowd has a G for each way along the axes.
in vec3 aBouncedRight;
in vec3 aBouncedLeft;
in vec3 aBouncedUp;
in vec3 aBouncedDown;
in vec3 aBouncedFront;
in vec3 aBouncedBack;
#if DOUBLE_SIDED && !PER_VERTEX
uniform float uSide; // 1 in the draw of front faces, -1 in that of back faces
#endif

void sendBounced(vec3 N) {
#if DOUBLE_SIDED && !PER_VERTEX
    N *= uSide;
#endif
    vec3 along = max(N, 0.0), against = min(N, 0.0);
    vBounced = uMatte * (mat3(aBouncedRight, aBouncedUp, aBouncedFront) * (along * along)
                       + mat3(aBouncedLeft, aBouncedDown, aBouncedBack) * (against * against));
}
#else
in vec3 aBounced;

void sendBounced(vec3 N) {
    vBounced = uMatte * aBounced;
}
#endif

#endif
