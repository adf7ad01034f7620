"""Raw OpenGL ES 3.0: contexts and GL objects. Knows nothing of scenes or lights."""
