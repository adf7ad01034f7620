"""Precomputes the light transfer: form factors from patches to probes and to each other."""
