#version 300 es

// For a pass that keeps only depth, or only its vertices.
void main() {}
