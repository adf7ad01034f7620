"""Per-vertex next to per-fragment lighting in OpenGL ES 3.0."""
