"""Scene files: their TOML, the files that they name, and the built-in ones."""
