"""The built-in scenes."""

import re
from pathlib import Path
from typing import get_args

from es_lighting.files import ASSETS, SHADERS, write_beside_edits
from es_lighting.scene.values import Stage

_BOOK_PAIR = re.compile(r'^shaders = "(\w+)"$', re.MULTILINE)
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
    "koi",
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
    """Copy a built-in scene, comments and all, with the files it needs. Overwrites no edits.

    A scene that the book has shaders for points to copies of those.
    """
    source = gallery_file(name)
    text = source.read_text(encoding="utf-8").replace('"../', '"')
    if name == DEFAULT_SCENE:
        text = text.replace("[materials.ball]\n", f'[materials.ball]\nshaders = "{name}"\n')
    pairs = _BOOK_PAIR.findall(text)
    text = _BOOK_PAIR.sub(_naming_copies, text).replace("shaders_es300/book/", "")
    copies = {folder / source.name: text.encode()}
    copies |= {
        folder / path.name: path.read_bytes()
        for pair in pairs
        for path in sorted((SHADERS / "book").glob(f"{pair}.*"))
    }
    copies |= {folder / path.relative_to(ASSETS): path.read_bytes() for path in sorted(needed)}
    write_beside_edits(copies)
    return list(copies)


def _naming_copies(found: re.Match[str]) -> str:
    return "\n".join(
        f'shaders.{stage} = ["{found[1]}.{stage}.vert", "{found[1]}.{stage}.frag"]'
        for stage in get_args(Stage)
    )
