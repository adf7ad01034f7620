// Bounced light, whose irradiance was worked out beforehand: for each vertex of a large object,
// and as an ambient cube for each of many small ones.

#include "formulas/ambient_cube.glsl"

uniform vec3 uDiffuseAlbedo;
uniform float uSide;

in vec3 aIrradiance;
in vec3 aIrradianceRight;
in vec3 aIrradianceLeft;
in vec3 aIrradianceUp;
in vec3 aIrradianceDown;
in vec3 aIrradianceFront;
in vec3 aIrradianceBack;

VARYING vec3 vBouncedLight;

void sendBouncedLight(vec3 N) {
#if AMBIENT_CUBE && DOUBLE_SIDED && !PER_VERTEX
    N *= uSide;
#endif
#if AMBIENT_CUBE
    mat3 positive = mat3(aIrradianceRight, aIrradianceUp, aIrradianceFront);
    mat3 negative = mat3(aIrradianceLeft, aIrradianceDown, aIrradianceBack);
    vBouncedLight = uDiffuseAlbedo * ambientCube(positive, negative, N);
#else
    vBouncedLight = uDiffuseAlbedo * aIrradiance;
#endif
}
