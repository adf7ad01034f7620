// The light that leaves a point, before any map colours it.
struct Lit {
    vec3 diffuse;  // A * ambient + D * diffuse
    vec3 specular; // S * specular
};

#if PER_VERTEX && VERTEX_STAGE && ONE_COLOR
out vec3 vColor; // no map tells the terms apart, so one varying will do

void sendLit(Lit lit) {
    vColor = lit.diffuse + lit.specular;
}

#elif PER_VERTEX && ONE_COLOR
in vec3 vColor;

Lit receiveLit() {
    return Lit(vColor, vec3(0.0));
}

#elif PER_VERTEX && VERTEX_STAGE
out vec3 vDiffuse;
out vec3 vSpecular;

void sendLit(Lit lit) {
    vDiffuse = lit.diffuse;
    vSpecular = lit.specular;
}

#elif PER_VERTEX
in vec3 vDiffuse;
in vec3 vSpecular;

Lit receiveLit() {
    return Lit(vDiffuse, vSpecular);
}

#endif
