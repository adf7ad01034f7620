"""Bounced light. `geometry/` and `transfer/` find what sees what, once; the rest lights it."""
