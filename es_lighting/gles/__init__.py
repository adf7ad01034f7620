"""Raw OpenGL ES 3.0 objects, in whatever context is current. No scenes, lights or windows."""
