"""Measuring. `compare` and `bench` start here; `measure` finds figures, and `report` shows them."""
