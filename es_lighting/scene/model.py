"""A loaded model: meshes, and the nodes, clips, lights and cameras that go with them."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from es_lighting.errors import InputError
from es_lighting.meshes.mesh import Doubles, Mesh
from es_lighting.scene.animation import Clip
from es_lighting.scene.hierarchy import Indices
from es_lighting.scene.nodes import NO_NODES, ROOT, Nodes, Skin
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import Camera, Light, Material


@dataclass(frozen=True, eq=False)
class Part:
    """Triangles that share a material."""

    mesh: Mesh
    material: Material  # its own *_map fields stay None
    maps: dict[str, Picture]  # by the names in types.MAPS
    name: str = ""  # of its material in the file
    # Its material and maps under "ggx", where those above only approximate them for Phong.
    ggx: tuple[Material, dict[str, Picture]] | None = None
    map_peak: float = 1.0  # how bright the bright texels of its diffuse map are, as stored


@dataclass(frozen=True, eq=False)
class ModelMesh:
    """Parts that move as one. They are stored once, however many nodes show them.

    Meshes that are shown once and that no clip moves are merged into one, under ROOT, in the
    model's coordinates. Its vertices keep their nodes in `node_ids`.
    """

    parts: tuple[Part, ...]
    nodes: Indices = field(default_factory=lambda: np.array([ROOT]))  # one for each instance
    matrices: Doubles | None = None  # (instances, 4, 4): from the mesh to that node
    skin: Skin | None = None  # if it has one, each part's mesh has joints and weights
    # Positions are relative to this. It is zero unless 32-bit floats would lose the shape.
    origin: Doubles = field(default_factory=lambda: np.zeros(3))

    @cached_property
    def morph_targets(self) -> int:
        return max(part.mesh.morph_targets for part in self.parts)

    @cached_property
    def extent(self) -> tuple[Doubles, Doubles, float]:
        """The centre and half size of its bounding box, and its bounding sphere's radius."""
        meshes = [part.mesh for part in self.parts]
        boxes = np.array([mesh.box for mesh in meshes])
        low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
        centre, size = (low + high) / 2, (high - low) / 2
        offsets = np.linalg.norm(boxes.mean(axis=1) - centre, axis=1)
        by_spheres = (offsets + [mesh.radius for mesh in meshes]).max()
        return centre, size, float(min(by_spheres, np.linalg.norm(size)))


class ModelLight(NamedTuple):
    node: int
    light: Light  # in that node's coordinates


class ModelCamera(NamedTuple):
    node: int
    name: str
    camera: Camera  # in that node's coordinates


@dataclass(frozen=True, eq=False)
class Model:
    meshes: tuple[ModelMesh, ...]
    files: tuple[Path, ...]  # every file that was read, or looked for in vain
    suffix: str = ""  # of its format, as in ".glb", even if it came in a zip
    nodes: Nodes = NO_NODES
    clips: tuple[Clip, ...] = ()
    lights: tuple[ModelLight, ...] = ()
    cameras: tuple[ModelCamera, ...] = ()

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(part for mesh in self.meshes for part in mesh.parts)


class ModelError(InputError):
    """A model that cannot be used. A change to any of its `files` may mend it."""

    files: tuple[Path, ...] = ()
