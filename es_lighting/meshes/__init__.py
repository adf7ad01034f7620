"""Triangles as arrays: shapes, normals, tangents, refining and ordering. No scenes, no GL."""
