#version 300 es
// For `bake`: a surface's colour at given points, by the very functions that light the picture.
// This stage plays the fragments' part too, so it reads the varyings that it has just written.
in vec3 aPosition; // in the mesh's own coordinates; only a checker reads it

#include "surface/fragment.glsl"

// GGX's diffuse term fades towards the silhouette, and would stay faded all over the far side. So
// that side is lit as if the eye were mirrored in the surface.
vec3 directionToEyeOrItsMirrorImage(Point point) {
    vec3 V = normalize(uCamera - point.position);
    return V - 2.0 * min(dot(point.N, V), 0.0) * point.N;
}

#if !HIGHLIGHTS
#define directionToEye directionToEyeOrItsMirrorImage
#endif
#include "lighting/shade.glsl"

in vec3 aWorldPosition;
in vec3 aWorldNormal;
in vec3 aBouncedLight;

out vec3 vSurfaceColor; // exposed and tone mapped, but not encoded
out vec3 vTexel; // the diffuse map's part in that

uniform float uTexelsASide;

// The map's detail stays in the map, so this reads a mipmap. The vertex colour is then divided by it.
vec3 meanTexel() {
#if DIFFUSE_MAP
    const float darkest = 0.002;
    vec2 size = vec2(textureSize(sLinearDiffuseMap, 0));
    float level = log2(max(size.x, size.y) / uTexelsASide);
    return max(textureLod(sLinearDiffuseMap, DIFFUSE_UV, level).rgb, darkest);
#else
    return vec3(1.0);
#endif
}

void main() {
    sendCoordinates();
    sendPoint(pointAt(aWorldPosition, aWorldNormal));
    vBouncedLight = aBouncedLight;
    Point point = receivePoint();
#if METALLIC_ROUGHNESS_MAP
    float roughness = uRoughness * texture(sMetallicRoughnessMap, METALLIC_ROUGHNESS_UV).g;
    point.roughness = max(roughness, MIN_ROUGHNESS);
#endif

    vec3 base = vTexel = meanTexel();
#if VERTEX_COLOR
    base *= vVertexColor.rgb;
#endif
#if CHECKER
    base *= checker();
#endif
    vSurfaceColor = uExposure * linearColor(shade(point), base);
#if TONE_MAPPING
    vSurfaceColor = pbrNeutral(vSurfaceColor);
#endif
    gl_Position = vec4(0.0);
    gl_PointSize = 1.0;
}
