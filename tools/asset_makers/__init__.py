"""The makers of the built-in textures and models; tools/make_assets.py runs them."""
