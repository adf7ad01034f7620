"""Measuring: comparisons, sweeps, reports, frame timing and the device check."""
