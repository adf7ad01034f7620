// The light that leaves a point, before any map colours it.
struct Lit {
    vec3 diffuse;  // A * ambient + D * diffuse
    vec3 specular; // S * specular
};

