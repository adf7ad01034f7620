"""shading = "auto": for each object, the cheapest choice that stays close to per-fragment."""
