#version 300 es
// Per-vertex lighting, in world space. Inputs, with the scene's values:
//   mat4 uViewProjection         projection * view
//   vec3 aPosition               the vertex, in the mesh's own coordinates
//   vec4 aModelX                 row 0 of the model matrix; per instance, or set with
//                                glVertexAttrib
//   vec4 aModelY                 row 1 of the model matrix; per instance, or set with
//                                glVertexAttrib
//   vec4 aModelZ                 row 2 of the model matrix; per instance, or set with
//                                glVertexAttrib
//   vec4 aNormalScale            likewise: 1 / scale^2 along each axis, and -1 if mirrored, else 1
//   float uRoughness             the material's roughness; per vertex, times its map's average
//       = 0.4
//   vec3 aNormal                 its unit normal
//   vec3 uCamera                 the eye's position
//       = (2.49715, 1.93096, 8.32385)
//   vec3 uLightPosition[LIGHTS]  where each light is, in the world
//       [0] the point light: (-1, 3, 2)
//       [1] the directional light: (0, 0, 0)
//   vec3 uLightFade[LIGHTS]      each light's attenuation (kc, kl, kq) / peak; with no fading, (1 /
//                                peak, 0, 0)
//       [0] the point light: (1, 0, 0)
//       [1] the directional light: (1, 0, 0)
//   vec3 uLightDirection[LIGHTS] the unit vector that each light travels along
//       [0] the point light: (0, -1, 0)
//       [1] the directional light: (-0.707107, -0.707107, 0)
//   vec3 uLightColors[3 * LIGHTS] ambient, diffuse and specular of each light / peak, times the
//                                material's ambient, diffuse and specular
//       [0] the point light: ambient (0, 0, 0), diffuse (0.9, 0.4, 0.18), specular (1, 0.8, 0.6)
//       [1] the directional light: ambient (0, 0, 0), diffuse (0.18, 0.1, 0.06), specular (1, 1, 1)
//   sampler2DArrayShadow sShadowMaps depth maps, with TEXTURE_COMPARE_MODE on
//   mat4 uShadowMatrix[SHADOWS]  world to (s, t, depth); for a cube, to the light's place
//   vec4 uShadowMap[SHADOWS]     first layer, texel width at w = 1, 1 / side, is a cube
//   vec4 uShadowCube[SHADOWS]    a face's zoom, and depth = y + z / distance
//   float uBulge                 0 for flat faces; else about edge length * normal change / 8
//       = 0.00629931
//   float uMetallic              the material's metallic
//       = 0.5
//   vec3 uMetalColor             the material's diffuse
//       = (0.9, 0.5, 0.3)
//   samplerCube sEnvironmentLight the surroundings: rougher in each mipmap, and matte in the last
//   float uEnvironmentLevels     the number of the last mipmap
//       = 0
//   vec3 uEnvironmentDiffuse     render.environment_light * the material's diffuse
//       = (0.18, 0.1, 0.06)
//   vec3 uEnvironmentSpecular    render.environment_light * the material's specular
//       = (0.2, 0.2, 0.2)
//   sampler2D sGgxIntegrals      the split-sum scale and bias of F0, by N.V and roughness
//   vec3 uConstantLight          render.ambient * ambient; plus emission, where no map would colour
//                                it
//       = (0.045, 0.025, 0.115)
//
// peak is a light's brightest channel, or 1 if it is directional. It keeps colours within 16-bit
// floats and cancels out, so for your own light take 1.

#define DIRECTIONAL_FROM 1
#define DIRECTIONAL_TO 2
#define LIGHTS 2
#define LIGHT_0 pointLight
#define SHADOWS 1
#define SHADOW_0 PERSPECTIVE_OR_CUBE
#define SMOOTHEST 0.0525
// Many objects in one draw: each instance brings the first three rows of its model matrix.
uniform mat4 uViewProjection; // projection * view

in vec3 aPosition;
in vec4 aModelX;
in vec4 aModelY;
in vec4 aModelZ;
in vec4 aNormalScale; // xyz: in proportion to 1 / scale^2; w: -1 if the object is mirrored

vec3 worldPosition(vec3 position) {
    vec4 p = vec4(position, 1.0);
    return vec3(dot(aModelX, p), dot(aModelY, p), dot(aModelZ, p));
}

vec4 clipPosition() {
    return uViewProjection * vec4(worldPosition(aPosition), 1.0);
}

vec3 worldDirection(vec3 d) {
    return vec3(dot(aModelX.xyz, d), dot(aModelY.xyz, d), dot(aModelZ.xyz, d));
}

// The model matrix alone would tilt normals off the surface wherever it stretches. This is its
// inverse transpose, since it is a rotation times a scale.
vec3 worldNormal(vec3 n) {
    return normalize(worldDirection(n * aNormalScale.xyz));
}

// A place on a surface, in the world.
struct Point {
    highp vec3 position;
    highp vec3 N; // the unit normal, on the side that is seen
    highp vec3 unbentN; // the same, before any normal map
    highp float roughness;
};

uniform highp float uRoughness; // the material's roughness; per vertex, times its map's average
Point pointAt(highp vec3 position, highp vec3 N) {
    Point point;
    point.position = position;
    point.N = N;
    point.unbentN = N;
    point.roughness = max(uRoughness, SMOOTHEST);
    return point;
}

// What colours each pixel, on its way from the vertices to the fragments.

void sendCoordinates() {
}

in vec3 aNormal;

Point placed(vec3 position, vec3 normal) {
    vec3 N = worldNormal(normal);
    return pointAt(worldPosition(position), N);
}

Point placeVertex() {
    gl_Position = clipPosition();
    return placed(aPosition, aNormal);
}

// What colours each pixel, in either shading.
void sendSurface(Point point) {
    sendCoordinates();
}

// The lighting rules, the same in whichever stage calls lightPoint().
// The light that leaves a point, before any map colours it.
struct Lit {
    vec3 ambient;  // A * ambient
    vec3 diffuse;  // D * diffuse
    // Fresnel's F0 + (1 - F0) * f is F0 * (1 - f) + f, so two sums leave F0 to be applied later.
    // A smooth lobe passes 65504, the largest 16-bit float: keep both highp.
    highp vec3 specular;
    highp vec3 grazing;
};

Lit darkness() {
    const vec3 none = vec3(0.0);
    return Lit(none, none, none, none);
}

// Light on its way from the vertices to the fragments, in as few varyings as the maps allow.
out highp vec3 vColor;

void sendLit(Lit lit) {
    vColor = lit.ambient + lit.diffuse + lit.specular;
}

uniform highp vec3 uCamera; // the eye's position

// Normalised in highp: a squared distance passes 65504, the largest 16-bit float, at 256 units.
highp vec3 towardsEye(highp vec3 position) {
    return normalize(uCamera - position);
}

#define Color vec3

// The lights: those with shadows first, then directional lights, point lights and spots.
uniform highp vec3 uLightPosition[LIGHTS];
uniform highp vec3 uLightFade[LIGHTS];
uniform highp vec3 uLightDirection[LIGHTS];
uniform vec3 uLightColors[3 * LIGHTS];

// Every kind of light comes down to this, at the point being lit.
struct Light {
    highp vec3 L;         // unit vector to the light
    highp float strength; // fade * cone
    highp float direct;   // the same, less what a shadow takes
    Color ambient;
    Color diffuse;
    Color specular;
};

Light lightFrom(int i, highp vec3 L, highp float strength) {
    vec3 ambient = uLightColors[3 * i], diffuse = uLightColors[3 * i + 1];
    vec3 specular = uLightColors[3 * i + 2];
    return Light(L, strength, strength, Color(ambient), Color(diffuse), Color(specular));
}

Light directionalLight(int i, Point point) {
    return lightFrom(i, -uLightDirection[i], 1.0);
}

// Squared distances pass 65504, the largest 16-bit float, at 256 units: keep them highp.
highp float fade(highp float d, highp vec3 k) {
    return 1.0 / (k.x + d * (k.y + d * k.z));
}

// xyz: the unit vector to the light; w: its distance.
highp vec4 wayTo(int i, Point point) {
    highp vec3 toLight = uLightPosition[i] - point.position;
    highp float squared = max(dot(toLight, toLight), 1e-30);
    return vec4(toLight, squared) * inversesqrt(squared);
}

Light pointLight(int i, Point point) {
    highp vec4 way = wayTo(i, point);
    return lightFrom(i, way.xyz, fade(way.w, uLightFade[i]));
}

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
    if (projection != PARALLEL) texel *= wayTo(i, point).w;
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

// glTF's microfacet highlight, times pi. A smooth surface's a^2 is below 16 bits' range: all highp.

// How many facets face H, times how many of those both the light and the eye can see.
highp float lobe(highp float NH, highp float NL, highp float NV, highp float roughness) {
    highp float a = roughness * roughness, a2 = a * a;
    highp float spread = NH * NH * (a2 - 1.0) + 1.0;
    highp float hidden = NL * sqrt(NV * NV * (1.0 - a2) + a2) + NV * sqrt(NL * NL * (1.0 - a2) + a2);
    return 0.5 * a2 / max(spread * spread * hidden, 1e-30);
}

// Schlick's f: at a glancing angle, every surface is a mirror.
highp float fresnel(highp float VH) {
    highp float x = 1.0 - VH, x2 = x * x;
    return x2 * x2 * x;
}

struct Sums {
    Color A;
    Color D;
    highp Color S;
    highp Color grazing;
};

void add(inout Sums sums, Light light, Point point, highp vec3 V) {
    highp vec3 H = light.L + V; // zero with the light straight behind
    H *= inversesqrt(max(dot(H, H), 1e-12));
    highp float NL = clamp(dot(point.N, light.L), 0.0, 1.0), NV = clamp(dot(point.N, V), 0.0, 1.0);
    highp float NH = clamp(dot(point.N, H), 0.0, 1.0), arriving = light.direct * NL;
    highp float gloss = arriving * lobe(NH, NL, NV, point.roughness);
    highp float f = fresnel(min(dot(V, H), 1.0));
    vec2 share = vec2(light.strength, arriving * 0.96 * (1.0 - f));
    sums.S += light.specular * (gloss * (1.0 - f));
    sums.grazing += light.specular * (gloss * f);
    sums.D += light.diffuse * share.y;
}

Sums sumLights(Point point, highp vec3 V) {
    Sums sums = Sums(Color(0.0), Color(0.0), Color(0.0), Color(0.0));
    add(sums, shadowed(LIGHT_0(0, point), 0, SHADOW_0, point), point, V);
    for (int i = DIRECTIONAL_FROM; i < DIRECTIONAL_TO; i++) {
        add(sums, directionalLight(i, point), point, V);
    }
    return sums;
}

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

// Light from all around, integrated beforehand: each smaller mipmap is the picture as a rougher
// surface mirrors it, and the last is the cosine-weighted mean that a matte one gathers.
uniform mediump samplerCube sEnvironmentLight;
uniform float uEnvironmentLevels; // the number of the last mipmap
uniform vec3 uEnvironmentDiffuse; // render.environment_light * the material's diffuse

vec3 matteEnvironment(vec3 N) {
    return uEnvironmentDiffuse * textureLod(sEnvironmentLight, N, uEnvironmentLevels).rgb;
}

uniform vec3 uEnvironmentSpecular; // render.environment_light * the material's specular
uniform mediump sampler2D sGgxIntegrals;

// What the three sums come to under a uniform sky of 1: specular, grazing and diffuse.
vec3 ggxIntegrals(float NV, float roughness) {
    return textureLod(sGgxIntegrals, vec2(NV, roughness) * (31.0 / 32.0) + 0.5 / 32.0, 0.0).rgb;
}

vec3 glossyEnvironment(vec3 N, vec3 V, float roughness) {
    vec3 way = mix(reflect(-V, N), N, roughness * roughness); // a wide lobe leans towards N
    float level = uEnvironmentLevels * roughness * (1.6 - 0.6 * roughness);
    return uEnvironmentSpecular * textureLod(sEnvironmentLight, way, level).rgb;
}

void addEnvironment(inout Lit lit, Point point, vec3 V) {
    vec3 diffuse = matteEnvironment(point.N), specular = vec3(0.0), grazing = vec3(0.0);
    vec3 shares = ggxIntegrals(max(dot(point.N, V), 0.0), point.roughness);
    vec3 glossy = glossyEnvironment(point.N, V, point.roughness);
    specular = glossy * shares.x;
    grazing = glossy * shares.y;
    diffuse *= shares.z;
    lit.diffuse += diffuse;
    lit.specular += specular;
    lit.grazing += grazing;
}

uniform vec3 uConstantLight; // render.ambient * ambient; plus emission, where no map would colour it

Lit withMaterial(Sums sums) {
    Lit lit = darkness();
    // The lights' colours came multiplied by the material's, which saves doing that here.
    lit.ambient = uConstantLight + sums.A;
    lit.diffuse = sums.D;
    lit.specular = sums.S;
    lit.grazing = sums.grazing;
    return lit;
}

Lit lightPoint(Point point) {
    highp vec3 V = towardsEye(point.position);
    Lit lit = withMaterial(sumLights(point, V));
    addEnvironment(lit, point, V);
    lit = withMetal(lit, uMetallic);
    return lit;
}

void main() {
    Point point = placeVertex();
    sendSurface(point);
    Lit lit = lightPoint(point); // once for each vertex
    sendLit(lit);
}

// es-lighting made this for: DIRECTIONAL DIRECTIONAL_TO=2 ENVIRONMENT_LIGHT GGX LIGHTS=2 LIGHT_0=pointLight ONE_COLOR POINT POINT_TO=2 SHADOWS=1 SHADOW_0=PERSPECTIVE_OR_CUBE SPECULAR SPOT_TO=2 SRGB
