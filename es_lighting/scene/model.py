"""A loaded model, ready to draw."""

from dataclasses import dataclass
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.meshes.mesh import Doubles, Mesh
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import Material


@dataclass(frozen=True, eq=False)
class Part:
    """All of a model's triangles that share a material."""

    mesh: Mesh
    material: Material  # its own *_map fields stay None
    maps: dict[str, Picture]  # by the names in types.MAPS
    name: str = ""  # of its material in the file
    # Its material and maps under "ggx", where those above only approximate them for Phong.
    ggx: tuple[Material, dict[str, Picture]] | None = None


@dataclass(frozen=True, eq=False)
class Model:
    parts: tuple[Part, ...]
    # Positions are relative to this. It is zero unless 32-bit floats would lose the shape.
    origin: Doubles
    files: tuple[Path, ...]  # every file that was read, or looked for in vain
    suffix: str = ""  # of its format, as in ".glb", even if it came in a zip


class ModelError(InputError):
    """A model that cannot be used. A change to any of its `files` may mend it."""

    files: tuple[Path, ...] = ()
