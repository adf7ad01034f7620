"""The materials that a scene's models bring with them."""

from pathlib import Path

from msgspec.structs import replace as copy_with

from es_lighting.formats.geometries import source_of
from es_lighting.formats.scenes.references import finder, rename_files_in
from es_lighting.scene.checks import check_object
from es_lighting.scene.model import Model, Part
from es_lighting.scene.types import Object, Scene


def model_parts(scene: Scene, folder: Path = Path()) -> dict[str, Part]:
    """By each material's name, the first part that is drawn with it."""
    parts: dict[str, Part] = {}
    own = (model for obj, model in models_of(scene, folder) if obj.material is None)
    for model in dict.fromkeys(own):
        for part in model.parts:
            parts.setdefault(part.name, part)
    return parts


def models_of(scene: Scene, folder: Path) -> list[tuple[Object, Model]]:
    """The objects that have a model, in a scene whose files need not have been found yet."""
    known: dict[object, object] = {}
    found = []
    for index, original in enumerate(scene.objects):
        if original.model is None:
            continue
        if original.model not in known:
            obj = check_object(copy_with(original, material=None), index, ())
            rename_files_in(obj, f"objects[{index}]", finder(folder.absolute()))
            known[original.model] = source_of(obj)
        if isinstance(model := known[original.model], Model):
            found.append((original, model))
    return found
