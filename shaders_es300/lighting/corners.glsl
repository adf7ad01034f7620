// Bounced light needs a finer mesh, which must not make direct light any finer. So a vertex takes
// that from the corners of the triangle that it was cut from. w is each corner's share.
in vec4 aCorner0;
in vec4 aCorner1;
in vec4 aCorner2;
in vec3 aCornerNormal0;
in vec3 aCornerNormal1;
in vec3 aCornerNormal2;

Lit lightPoint(Point point) {
    Lit lit = darkness();
    vec4 corner = aCorner0, next = aCorner1, last = aCorner2;
    vec3 normal = aCornerNormal0, nextNormal = aCornerNormal1;
    while (corner.w > 0.0) { // the largest share comes first
        lit = plus(lit, lightCorner(placed(corner.xyz, normal)), corner.w);
        corner = next, next = last, last.w = 0.0;
        normal = nextNormal, nextNormal = aCornerNormal2;
    }
    return lit;
}

