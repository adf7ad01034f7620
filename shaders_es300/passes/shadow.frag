#version 300 es

// A shadow map keeps only depth.
void main() {}
