"""Measuring again at each step of a change: a moving light, or finer triangles."""
