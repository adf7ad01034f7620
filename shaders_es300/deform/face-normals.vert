#version 300 es
// The normals of a flat-shaded mesh, once it is deformed. One invocation serves one triangle.
#include "formulas/math.glsl"

in vec3 aCornerA;
in vec3 aCornerB;
in vec3 aCornerC;

out vec3 vNormalA;
out vec3 vNormalB;
out vec3 vNormalC;

void main() {
    vec3 normal = cross(safeNormalize(aCornerB - aCornerA), safeNormalize(aCornerC - aCornerA));
    vNormalA = vNormalB = vNormalC = safeNormalize(normal);
    gl_Position = vec4(0.0);
    gl_PointSize = 1.0;
}
