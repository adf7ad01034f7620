"""Getting an ES 3.0 context: drivers, EGL, windows, and cures for when there is none."""
