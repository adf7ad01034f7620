"""The scene that draws with exported shaders."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from es_lighting.errors import notice
from es_lighting.export.shaders.files import Export, is_models_own, unused_name
from es_lighting.formats.scenes.document import format_scene
from es_lighting.formats.scenes.storage import portable
from es_lighting.scene.types import Material, Scene
from es_lighting.scene.values import Stage


def scene_text(original: Scene, export: Export, stages: Sequence[Stage], path: Path) -> str:
    scene, _ = portable(original, path)
    if scene.render.bounces:
        notice("The shaders leave out bounced light, which needs a mesh of its own.")
        scene.render.bounces = 0
    names: dict[tuple[str | None, str], str] = {}  # by a material's old name, and its files
    undoing: dict[str, None] = {}
    for batch, stem in export.stems.items():
        shaders = {stage: (f"{stem}.{stage}.vert", f"{stem}.{stage}.frag") for stage in stages}
        if is_models_own(batch):
            scene.model_materials.setdefault(batch.part.name, {}).setdefault("shaders", shaders)
            own = f"materials.{batch.part.name}.shaders=none"
            undoing[own if original.model_materials else "model_materials={}"] = None
            continue
        if (key := (batch.key.material, stem)) not in names:
            is_first = key[0] is not None and key[0] not in names.values()
            name = key[0] if key[0] and is_first else unused_name(stem, scene.materials)
            before = scene.materials[key[0]] if key[0] else Material()
            names[key], scene.materials[name] = name, replace(before, shaders=shaders)
            undoing |= dict.fromkeys([f"materials.{name}.shaders=none"] * bool(batch.variant))
        for row in export.objects[batch]:
            scene.objects[row].material = names[key]
    words = [word for setting in undoing for word in ("--left", setting)]
    command = " ".join(shlex.join(["es-lighting", path.name, *words]).split())
    advice = f"# To see your edits beside the originals:\n#   {command}\n\n" * bool(words)
    return advice + format_scene(scene)
