"""What to draw: typed data, defaults, checks and changes. No files, no GL."""
