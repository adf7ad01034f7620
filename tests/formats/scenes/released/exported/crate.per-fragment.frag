#version 300 es
// Per-fragment lighting, in world space. Inputs, with the scene's values:
//   sampler2D sDiffuseMap        the diffuse map
//   vec3 uEmission               the material's emission
//       = (0, 0, 0)
//   vec3 uCamera                 the eye's position
//       = (0.9, 0.7, 3)
//   vec3 uLightPosition[LIGHTS]  where each light is, in the world
//       [0] the directional light: (0, 0, 0)
//       [1] the point light: (0.7, 0.2, 2)
//       [2] the point light: (2.3, -3.3, -4)
//       [3] the point light: (-4, 2, -12)
//       [4] the point light: (0, 0, -3)
//       [5] the spot light: (0.9, 0.7, 3)
//   vec3 uLightFade[LIGHTS]      each light's attenuation (kc, kl, kq) / peak; with no fading, (1 /
//                                peak, 0, 0)
//       [0] the directional light: (1, 0, 0)
//       [1] the point light: (1, 0.09, 0.032)
//       [2] the point light: (1, 0.09, 0.032)
//       [3] the point light: (1, 0.09, 0.032)
//       [4] the point light: (1, 0.09, 0.032)
//       [5] the spot light: (1, 0.09, 0.032)
//   vec3 uLightDirection[LIGHTS] the unit vector that each light travels along
//       [0] the directional light: (-0.188144, -0.940721, -0.282216)
//       [1] the point light: (0, -1, 0)
//       [2] the point light: (0, -1, 0)
//       [3] the point light: (0, -1, 0)
//       [4] the point light: (0, -1, 0)
//       [5] the spot light: (-0.28043, -0.218112, -0.934765)
//   vec3 uLightCone[LIGHTS]      (cos outer, 1 / (cos inner - cos outer), exponent) of each spot's
//                                half-angles
//       [0] the directional light: (1, 1e+09, 0)
//       [1] the point light: (1, 1e+09, 0)
//       [2] the point light: (1, 1e+09, 0)
//       [3] the point light: (1, 1e+09, 0)
//       [4] the point light: (1, 1e+09, 0)
//       [5] the spot light: (0.965926, 96.4303, 0)
//   vec3 uLightColors[3 * LIGHTS] ambient, diffuse and specular of each light / peak
//       [0] the directional light: ambient (0.05, 0.05, 0.05), diffuse (0.4, 0.4, 0.4), specular (0.5, 0.5, 0.5)
//       [1] the point light: ambient (0.05, 0.05, 0.05), diffuse (0.8, 0.8, 0.8), specular (1, 1, 1)
//       [2] the point light: ambient (0.05, 0.05, 0.05), diffuse (0.8, 0.8, 0.8), specular (1, 1, 1)
//       [3] the point light: ambient (0.05, 0.05, 0.05), diffuse (0.8, 0.8, 0.8), specular (1, 1, 1)
//       [4] the point light: ambient (0.05, 0.05, 0.05), diffuse (0.8, 0.8, 0.8), specular (1, 1, 1)
//       [5] the spot light: ambient (0, 0, 0), diffuse (1, 1, 1), specular (1, 1, 1)
//   float uShininess             the highlight's exponent
//       = 32
//   vec3 uConstantLight          render.ambient * ambient; plus emission, where no map would colour
//                                it
//       = (0, 0, 0)
//   vec3 uAmbient                the material's ambient
//       = (1, 1, 1)
//   vec3 uDiffuse                the material's diffuse
//       = (1, 1, 1)
//   vec3 uSpecular               the material's specular
//       = (1, 1, 1)
//
// peak is a light's brightest channel, or 1 if it is directional. It keeps colours within 16-bit
// floats and cancels out, so for your own light take 1.

#define DIFFUSE_UV vTexCoor
#define DIRECTIONAL_FROM 0
#define DIRECTIONAL_TO 1
#define LIGHTS 6
#define POINT_FROM 1
#define POINT_TO 5
#define SPOT_FROM 5
#define SPOT_TO 6
precision highp float;

// What colours each pixel, on its way from the vertices to the fragments.
in highp vec2 vTexCoor;

uniform mediump sampler2D sDiffuseMap;

vec4 baseColor() {
    vec4 base = vec4(1.0);
    base *= texture(sDiffuseMap, DIFFUSE_UV);
    return base;
}

// A place on a surface, in the world.
struct Point {
    highp vec3 position;
    highp vec3 N; // the unit normal, on the side that is seen
};

Point pointAt(highp vec3 position, highp vec3 N) {
    Point point;
    point.position = position;
    point.N = N;
    return point;
}

in highp vec3 vPosition;
in highp vec3 vNormal;

Point receivePoint() {
    highp vec3 N = normalize(vNormal); // interpolation shortens it
    const float side = 1.0;
    Point point = pointAt(vPosition, side * N);
    return point;
}

// The light that leaves a point, before any map colours it.
struct Lit {
    vec3 ambient;  // A * ambient
    vec3 diffuse;  // D * diffuse
    vec3 specular; // S * specular
};

Lit darkness() {
    const vec3 none = vec3(0.0);
    return Lit(none, none, none);
}

uniform vec3 uEmission; // the material's emission
// Maps, vertex colours and the checker apply per pixel in both shadings.
vec4 surfaceColor(Lit lit) {
    vec4 base = baseColor();
    float gloss = base.a; // a grey specular map is packed there, which saves a fetch
    lit.specular *= gloss;
    vec3 color = base.rgb * (lit.ambient + lit.diffuse) + lit.specular;
    color += uEmission;
    return vec4(color, 1.0);
}

// The lighting rules, the same in whichever stage calls lightPoint().
uniform highp vec3 uCamera; // the eye's position

// Normalised in highp: a squared distance passes 65504, the largest 16-bit float, at 256 units.
highp vec3 towardsEye(highp vec3 position) {
    return normalize(uCamera - position);
}

#define Color float // every light is white, so one channel stands for all three

// The lights: those with shadows first, then directional lights, point lights and spots.
uniform highp vec3 uLightPosition[LIGHTS];
uniform highp vec3 uLightFade[LIGHTS];
uniform highp vec3 uLightDirection[LIGHTS];
uniform highp vec3 uLightCone[LIGHTS];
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

// A soft edge spans about 0.01 in cosine, which 16 bits would cut into 20 bands: keep it highp.
highp float cone(int i, highp vec3 L) {
    highp float c = dot(-L, uLightDirection[i]);
    highp vec3 shape = uLightCone[i]; // cos outer, 1 / (cos inner - cos outer), exponent
    highp float inside = clamp((c - shape.x) * shape.y, 0.0, 1.0);
    return inside;
}

Light spotLight(int i, Point point) {
    highp vec4 way = wayTo(i, point);
    return lightFrom(i, way.xyz, fade(way.w, uLightFade[i]) * cone(i, way.xyz));
}

// max(x, 0)^n. GLSL leaves pow() undefined for a negative base, and for 0^0.
highp float power(highp float x, highp float n) {
    return pow(max(x, 1e-37), n);
}

uniform highp float uShininess; // the highlight's exponent

// Near 1, a 16-bit cosine steps by 0.0005, which shininess 256 turns into 12%: keep it highp.
highp float shine(highp vec3 N, highp vec3 V, highp vec3 L) {
    // The same as reflect(-L, N) against V, but this reflection serves every light.
    return power(dot(reflect(-V, N), L), uShininess);
}

struct Sums {
    Color A;
    Color D;
    Color S;
};

void add(inout Sums sums, Light light, Point point, highp vec3 V) {
    highp float facing = dot(point.N, light.L);
    highp float direct = facing > 0.0 ? light.direct : 0.0; // no highlight on a face turned away
    vec3 share = vec3(light.strength, direct * facing, direct * shine(point.N, V, light.L));
    sums.S += light.specular * share.z;
    sums.D += light.diffuse * share.y;
    sums.A += light.ambient * share.x;
}

Sums sumLights(Point point, highp vec3 V) {
    Sums sums = Sums(Color(0.0), Color(0.0), Color(0.0));
    for (int i = DIRECTIONAL_FROM; i < DIRECTIONAL_TO; i++) {
        add(sums, directionalLight(i, point), point, V);
    }
    for (int i = POINT_FROM; i < POINT_TO; i++) {
        add(sums, pointLight(i, point), point, V);
    }
    for (int i = SPOT_FROM; i < SPOT_TO; i++) {
        add(sums, spotLight(i, point), point, V);
    }
    return sums;
}

uniform vec3 uConstantLight; // render.ambient * ambient; plus emission, where no map would colour it
uniform vec3 uAmbient;  // the material's ambient
uniform vec3 uDiffuse;  // the material's diffuse
uniform vec3 uSpecular; // the material's specular

Lit withMaterial(Sums sums) {
    Lit lit = darkness();
    Color A = sums.A, D = sums.D;
    lit.ambient = uConstantLight + A * uAmbient;
    lit.diffuse = D * uDiffuse;
    Color S = sums.S;
    lit.specular = S * uSpecular;
    return lit;
}

Lit lightPoint(Point point) {
    highp vec3 V = towardsEye(point.position);
    Lit lit = withMaterial(sumLights(point, V));
    return lit;
}

out vec4 fragColor;

void main() {
    Point point = receivePoint();
    Lit lit = lightPoint(point); // once for each fragment
    fragColor = surfaceColor(lit);
}
