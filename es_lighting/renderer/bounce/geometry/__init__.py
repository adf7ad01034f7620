"""Simplifies the scene for ray tracing, and tessellates it to hold light at its vertices."""
