"""Which shader files a scene needs, and what they are called."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.export.shaders.header import Use, with_header
from es_lighting.formats.text import read_text
from es_lighting.renderer.batching.batches import Batch
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.frame import Draw, Uniforms
from es_lighting.renderer.world.lights import LightSet
from es_lighting.scene import limits
from es_lighting.scene.types import Object, Scene
from es_lighting.scene.values import Stage
from es_lighting.source import Source, text_of


@dataclass
class Export:
    files: dict[str, str] = field(default_factory=dict)  # texts by name
    stems: dict[Batch, str] = field(default_factory=dict)  # of the files that each draws with
    objects: dict[Batch, list[int]] = field(default_factory=dict)  # that each belongs to
    has_textures: bool = False


@dataclass
class _Drawn:
    draws: dict[Batch, Draw]
    uniforms: Uniforms
    lights: LightSet


def export_shaders(scene: Scene, stages: Sequence[Stage]) -> Export:
    """A pair for each stage of each material. A model's own share those that are alike."""
    builder, drawn = FrameBuilder(notify=lambda _: None), dict[Stage, _Drawn]()
    for stage in stages:
        options = Options(stage, cull=False, any_colors=True, blocking=False, single_frame=True)
        picture = builder.build(scene, (1, 1), options).passes[-1]
        draws = {batch: first for batch, (first, *_) in builder.draws_by_batch().items()}
        drawn[stage] = _Drawn(draws, picture.uniforms, builder.lights)
    if not builder.batches.all:
        raise InputError("the scene has no objects, and so no shaders. Add one with [[objects]].")
    export, stem_of = Export(), dict[tuple[str, ...], str]()
    export.objects = {b: builder.batches.objects_of(b.rows) for b in builder.batches.all}
    export.has_textures = any(d.textures for each in drawn.values() for d in each.draws.values())
    for batches in _sharing(builder.batches.all, drawn):
        texts = {
            f"{stage}.{ending}": text
            for stage, each in drawn.items()
            for ending, text in _pair(batches, stage, each)
        }
        first = scene.objects[export.objects[batches[0]][0]]
        if (key := tuple(texts.values())) not in stem_of:
            stem_of[key] = unused_name(_name_of(batches[0], first), set(stem_of.values()))
            export.files |= {f"{stem_of[key]}.{ending}": text for ending, text in texts.items()}
        export.stems |= dict.fromkeys(batches, stem_of[key])
    return export


def is_models_own(batch: Batch) -> bool:
    return batch.key.material is None and bool(batch.part.name)


def _sharing(batches: list[Batch], drawn: dict[Stage, _Drawn]) -> list[list[Batch]]:
    groups: dict[object, list[Batch]] = {}
    for batch in batches:
        programs = tuple(each.draws[batch].program for each in drawn.values())
        groups.setdefault(programs if is_models_own(batch) else batch, []).append(batch)
    return list(groups.values())


def _pair(batches: list[Batch], stage: Stage, drawn: _Drawn) -> Iterator[tuple[str, str]]:
    first = batches[0]
    program = drawn.draws[first].program
    uses = [Use(b.part.name, drawn.draws[b]) for b in batches if b.variant]
    for ending, source in (("vert", program.vertex), ("frag", program.fragment)):
        if Path(source[0].file).is_absolute():
            yield ending, _as_typed(source)
        else:
            values = uses, drawn.uniforms, drawn.lights
            yield ending, with_header(text_of(source), stage, *values, table=is_models_own(first))


def _as_typed(source: Source) -> str:
    """With any includes written out, which would not be found from another folder."""
    if len({line.file for line in source}) > 1:
        return text_of(source)
    return read_text(Path(source[0].file), limit=limits.SHADER_FILE_BYTES)


def _name_of(batch: Batch, first: Object) -> str:
    name = batch.key.material or first.shape or Path(str(first.model)).stem
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:60].lower() or "material"


def unused_name(base: str, taken: Collection[str]) -> str:
    names = (base if number == 1 else f"{base}-{number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)
