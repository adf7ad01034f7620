"""The materials that a scene's models bring with them."""

from pathlib import Path

from es_lighting.formats.geometries import source_of
from es_lighting.formats.scenes.references import finder, rename_files_in
from es_lighting.scene.checks import check_object
from es_lighting.scene.model import Model, Part
from es_lighting.scene.types import Scene


def model_parts(scene: Scene, folder: Path = Path()) -> dict[str, Part]:
    """By each material's name, the first part that is drawn with it."""
    parts: dict[str, Part] = {}
    seen = set()
    for index, original in enumerate(scene.objects):
        if original.model is None or original.material is not None:
            continue
        obj = check_object(original, index, ())
        if obj.model in seen:
            continue
        seen.add(obj.model)
        rename_files_in(obj, f"objects[{index}]", finder(folder.absolute()))
        if isinstance(model := source_of(obj), Model):
            for part in model.parts:
                parts.setdefault(part.name, part)
    return parts
