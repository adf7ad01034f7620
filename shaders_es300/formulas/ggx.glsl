// glTF's microfacet BRDF is D * V * F, where alpha = roughness^2 and NoH is the cosine N.H.
// A smooth surface's alpha^2 is below the range of 16 bits, so all of this is highp.

#include "formulas/math.glsl"

// The distribution: how many microfacets face along H.
highp float D_GGX(highp float NoH, highp float alpha) {
    highp float a2 = alpha * alpha;
    highp float d = NoH * NoH * (a2 - 1.0) + 1.0;
    return a2 / (PI * d * d);
}

// The visibility: how many of them both the light and the eye can see, over 4 * NoV * NoL.
highp float V_SmithGGXCorrelated(highp float NoV, highp float NoL, highp float alpha) {
    highp float a2 = alpha * alpha;
    highp float masking = NoL * sqrt(NoV * NoV * (1.0 - a2) + a2);
    highp float shadowing = NoV * sqrt(NoL * NoL * (1.0 - a2) + a2);
    return 0.5 / max(masking + shadowing, 1e-12);
}

// The Fresnel reflectance, which is f0 head on and f90 at a grazing angle.
highp float F_Schlick(highp float VoH, highp float f0, highp float f90) {
    highp float x = 1.0 - VoH, x2 = x * x;
    return f0 + (f90 - f0) * (x2 * x2 * x);
}
