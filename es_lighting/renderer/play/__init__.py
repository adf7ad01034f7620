"""The one place where a frame meets GL."""
