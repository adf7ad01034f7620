"""What a user takes away: shaders, and a web page."""
