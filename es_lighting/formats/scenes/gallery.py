"""The built-in scenes."""

from pathlib import Path

from es_lighting.files import ASSETS, write_beside_edits

DEFAULT_SCENE = "ball"
# In teaching order.
GALLERY = (
    "ball",
    "ball-ambient",
    "ball-diffuse",
    "ball-specular",
    "ball-combined",
    "ball-directional",
    "colors",
    "phong-cube",
    "shininess",
    "materials",
    "stretched",
    "lighting-maps",
    "directional",
    "point-light",
    "spot-hard",
    "flashlight",
    "multiple-lights",
    "blinn",
    "sprite",
    "model",
    "shadows",
    "normal-map",
    "reflection",
    "metal-roughness",
    "environment",
    "transparency",
    "room",
    "glow",
    "showpiece",
)


def gallery_file(name: str) -> Path:
    return ASSETS / "scenes" / f"{name}.toml"


def copy_out(name: str, needed: set[Path], folder: Path) -> list[Path]:
    """Copy a built-in scene, comments and all, with the files it needs. Overwrites no edits."""
    source = gallery_file(name)
    copies = {folder / source.name: source.read_bytes().replace(b'"../', b'"')}
    copies |= {folder / path.relative_to(ASSETS): path.read_bytes() for path in sorted(needed)}
    write_beside_edits(copies)
    return list(copies)
