"""One HTML file that plays a scene's frames in WebGL 2."""
