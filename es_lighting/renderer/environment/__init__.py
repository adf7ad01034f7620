"""The picture around a scene, prepared for lighting it. Imported only when a scene asks."""
