"""Measuring again at each step of a change of the light, the view, the time or the mesh."""
