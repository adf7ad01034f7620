"""Checks this machine's driver and window system."""
