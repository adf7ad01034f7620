uniform float uMetallic;  // the material's metallic
uniform vec3 uMetalColor; // the material's diffuse

// F0 = mix(0.04, C, m), and a metal has no matte part. C is uMetalColor * base, so a metal's
// highlight joins `diffuse`, which is about to be multiplied by base.
Lit withMetal(Lit lit, float m) {
    // The limit is far past white, and keeps a 16-bit sum from infinity.
    lit.diffuse = mix(lit.diffuse, uMetalColor * min(lit.specular, 60000.0), m);
    lit.specular = (0.04 - 0.04 * m) * lit.specular + lit.grazing;
    return lit;
}

