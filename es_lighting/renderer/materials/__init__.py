"""Materials as programs, textures and uniforms."""
