"""Placing a camera so that it frames a scene."""

from pathlib import Path

from es_lighting.formats.scenes.storage import bounds_of, completed
from es_lighting.gles.textures import Size
from es_lighting.renderer.renderer import checked_size
from es_lighting.scene.framing import fitted_to_sphere
from es_lighting.scene.types import Scene


def frame(scene: Scene, size: Size = (1, 1)) -> None:
    """Give `scene.camera` a fixed position that frames the objects, however they then rotate.

    It keeps its direction. `size` matters only for a picture taller than wide.
    """
    width, height = checked_size(size)
    checked = completed(scene, Path.cwd())
    framed = fitted_to_sphere(checked.camera, bounds_of(checked), width / height)
    for key in ("position", "target", "near", "far"):
        setattr(scene.camera, key, getattr(framed, key))
