"""The scene as the renderer holds it: what changed, where things are, and what is in view."""
