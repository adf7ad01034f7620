"""The scene made simple enough to trace, and fine enough to hold light."""
