"""The lit scene as an unlit glTF model, with the light in its vertex colours."""
