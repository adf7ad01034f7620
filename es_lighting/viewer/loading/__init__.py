"""Opening scenes, and reloading them when their files are saved."""
