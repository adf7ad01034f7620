"""Materials drawn by stand-alone shaders: the book's, and users' own."""
