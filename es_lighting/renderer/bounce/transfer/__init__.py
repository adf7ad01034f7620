"""What sees what, and how much of it."""
