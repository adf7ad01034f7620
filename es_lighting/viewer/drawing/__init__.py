"""Reads the state and draws the window."""
