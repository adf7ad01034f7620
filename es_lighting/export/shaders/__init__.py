"""A scene's shaders as complete files, with a scene that draws with them. No GL."""
