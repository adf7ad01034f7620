"""Getting an ES 3.0 context: drivers, EGL and windows. `doctor/` says why there is none."""
