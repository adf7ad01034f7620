"""What to draw: typed data, shapes, and readers of scene, model and picture files. No GL."""
