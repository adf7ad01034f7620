#version 300 es
// Lights both sides at once, with shadows: Mesa 22.3 runs out of registers for it on a Pi 4.
#define LIGHTS 6
#define DIRECTIONAL_LIGHTS 0
#define POINT_LIGHTS 6
#define SHADOWS 1
#define SHADOW_SLOTS 0, -1, -1, -1, -1, -1
uniform mat4 uViewProjection;
in vec3 aPosition;
in vec3 aNormal;
in vec4 aModelX;
in vec4 aModelY;
in vec4 aModelZ;
in vec3 aNormalX;
in vec3 aNormalY;
in vec3 aNormalZ;
vec3 worldPosition(vec3 position) {
    vec4 p = vec4(position, 1.0);
    return vec3(dot(aModelX, p), dot(aModelY, p), dot(aModelZ, p));
}
vec3 worldNormal(vec3 n) {
    return vec3(dot(aNormalX, n), dot(aNormalY, n), dot(aNormalZ, n));
}
struct Lit {
    vec3 diffuse;
    vec3 specular;
};
uniform highp vec3 uCamera;
vec3 towardsEye(highp vec3 position) {
    return normalize(uCamera - position);
}
float power(highp float x, highp float n) {
    return pow(max(x, 1e-37), n);
}
#define Color vec3
uniform highp vec4 uLights[6 * LIGHTS];
struct Light {
    vec3 L;
    float strength;
    Color ambient;
    Color diffuse;
    Color specular;
};
Light lightFrom(int i, vec3 L, float strength) {
    return Light(
        L, strength, Color(uLights[6 * i + 2]), Color(uLights[6 * i + 3]), Color(uLights[6 * i + 4])
    );
}
float fade(int i, highp float d) {
    highp float k = uLights[6 * i + 2].w + d * (uLights[6 * i + 3].w + d * uLights[6 * i + 4].w);
    return 1.0 / k;
}
highp vec4 wayTo(int i, highp vec3 position) {
    highp vec3 toLight = uLights[6 * i].xyz - position;
    highp float squared = max(dot(toLight, toLight), 1e-30);
    return vec4(toLight, squared) * inversesqrt(squared);
}
Light pointLight(int i, highp vec3 position) {
    highp vec4 way = wayTo(i, position);
    return lightFrom(i, way.xyz, fade(i, way.w));
}
uniform highp sampler2DArrayShadow sShadowMaps;
uniform highp mat4 uShadowMatrix[SHADOWS];
uniform highp vec4 uShadowMap[SHADOWS];
uniform highp vec4 uShadowCube[SHADOWS];
uniform highp vec4 uShadowLight[SHADOWS];
uniform highp float uBulge;
const int SHADOW_OF_LIGHT[LIGHTS] = int[](SHADOW_SLOTS);
vec4 shadowResults;
highp vec4 onCube(highp vec3 v, highp vec4 cube) {
    highp vec3 size = abs(v);
    highp vec4 face = size.x >= max(size.y, size.z) ? vec4(v.yzx, 0.0)
                    : size.y >= size.z              ? vec4(v.zxy, 2.0)
                                                    : vec4(v.xyz, 4.0);
    highp float nearness = 1.0 / abs(face.z);
    return vec4(0.5 + cube.x * face.xy * nearness, face.w + step(face.z, 0.0), cube.y + cube.z * nearness);
}
float shadow(int k, highp vec3 position, vec3 N) {
    highp vec4 map = uShadowMap[k];
    highp vec3 toLight = uShadowLight[k].xyz - position * uShadowLight[k].w;
    highp float distance = length(toLight);
    float facing = dot(N, toLight / distance);
    highp float texel = map.y * distance;
    float slope = sqrt(max(1.0 - facing * facing, 0.0));
    highp vec3 lifted = position + N * (texel * (0.25 + 1.75 * slope) + uBulge * slope);
    highp vec4 p = uShadowMatrix[k] * vec4(lifted, 1.0);
    highp vec4 at = map.w > 0.0 ? onCube(p.xyz, uShadowCube[k]) : vec4(p.xy, 0.0, p.z) / p.w;
    at.z += map.x;
    at.w = min(at.w, 1.0);
    highp vec3 tap = vec3(0.5, -0.5, 0.0) * map.z;
    float lit = texture(sShadowMaps, at + tap.xxzz) + texture(sShadowMaps, at + tap.xyzz)
              + texture(sShadowMaps, at + tap.yxzz) + texture(sShadowMaps, at + tap.yyzz);
    bool onMap = p.w > 0.0 && max(abs(at.x - 0.5), abs(at.y - 0.5)) < 0.5;
    return onMap ? 0.25 * lit : 1.0;
}
void lookUpShadows(highp vec3 position, vec3 N) {
    shadowResults = vec4(1.0);
    for (int k = 0; k < SHADOWS; k++) {
        shadowResults[k] = shadow(k, position, N);
    }
}
float unshadowed(int light) {
    int k = SHADOW_OF_LIGHT[light];
    return k < 0 ? 1.0 : shadowResults[max(k, 0)];
}
uniform vec3 uUnlit;
uniform highp float uShininess;
highp float cosine(vec3 a, vec3 b) {
    return dot(a, b);
}
float shine(vec3 N, vec3 V, vec3 L) {
    return power(cosine(reflect(-V, N), L), uShininess);
}
struct Sums {
    Color A;
    Color D;
    Color S;
};
void add(inout Sums sums, int i, Light light, vec3 N, vec3 V) {
    float facing = dot(N, light.L);
    float direct = facing > 0.0 ? light.strength : 0.0;
    direct *= unshadowed(i);
    sums.A += light.ambient * light.strength;
    sums.D += light.diffuse * (direct * facing);
    sums.S += light.specular * (direct * shine(N, V, light.L));
}
Lit lightSurface(highp vec3 position, vec3 N) {
    vec3 V = towardsEye(position);
    Sums sums = Sums(Color(0.0), Color(0.0), Color(0.0));
    for (int i = DIRECTIONAL_LIGHTS; i < DIRECTIONAL_LIGHTS + POINT_LIGHTS; i++) {
        add(sums, i, pointLight(i, position), N, V);
    }
    return Lit(uUnlit + sums.A + sums.D, sums.S);
}
out vec3 vDiffuse;
out vec3 vSpecular;
out vec3 vBackDiffuse;
out vec3 vBackSpecular;
void main() {
    vec3 position = worldPosition(aPosition);
    vec3 N = normalize(worldNormal(aNormal));
    gl_Position = uViewProjection * vec4(position, 1.0);
    lookUpShadows(position, N);
    Lit lit = lightSurface(position, N);
    vDiffuse = lit.diffuse;
    vSpecular = lit.specular;
    lookUpShadows(position, -N);
    lit = lightSurface(position, -N);
    vBackDiffuse = lit.diffuse;
    vBackSpecular = lit.specular;
}
