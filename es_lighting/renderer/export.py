"""A scene's shaders as complete files, each headed by the inputs it needs. No GL."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.text import read_text
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.frame import Uniforms
from es_lighting.renderer.world.batches import Batch
from es_lighting.scene import limits
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Stage
from es_lighting.source import text_of

_INPUT = re.compile(
    r"^\s*(?:uniform |in )?(?:\w+p )?(\w+) ([ausU][A-Z]\w*)(\[.*\])?;", re.MULTILINE
)
_MEANINGS = {
    "aPosition": "the vertex, in the mesh's own coordinates",
    "aNormal": "its unit normal",
    "aTexCoor": "its texture coordinates; v = 0 is a picture's bottom",
    "aColor": "its colour",
    "aTangent": "the direction of +u, and -1 where the texture is mirrored",
    **{
        f"aModel{axis}": f"row {row} of the model matrix; per instance, or set with glVertexAttrib"
        for row, axis in enumerate("XYZ")
    },
    "aNormalScale": "likewise: 1 / scale^2 along each axis, and -1 if mirrored, else 1",
    "uModel": "from the mesh to the world",
    "uModelViewProjection": "projection * view * uModel",
    "uNormalMatrix": "the inverse transpose of mat3(uModel)",
    "uViewProjection": "projection * view",
    "uCamera": "the eye, in the world",
    "uLightPosition": "where each light is",
    "uLightDirection": "the unit vector that each light travels along",
    "uLightFade": "each light's attenuation (kc, kl, kq), over its brightest channel",
    "uLightCone": "cos outer, 1 / (cos inner - cos outer), exponent",
    "uLightColors": "ambient, diffuse and specular of each; without uDiffuse, times the material's",
    "uLightEnds": "where the directional lights, the point lights and the spots end",
    "uSide": "draw twice: 1 with back faces culled, then -1 with front faces culled",
    "uBulge": "0 for flat faces; else about edge length * normal change / 8",
    "sShadowMaps": "depth maps, with TEXTURE_COMPARE_MODE on",
}


def export_shaders(scene: Scene, stages: Sequence[Stage]) -> dict[str, str]:
    """File names and texts: a pair for each stage of each material that the scene draws."""
    files: dict[str, str] = {}
    seen: set[tuple[str, ...]] = set()
    for name, texts in _materials(scene, stages):
        if tuple(texts.values()) in seen:
            continue
        seen.add(tuple(texts.values()))
        stem = base = re.sub(r"[^\w-]+", "-", name).strip("-")[:60].lower() or "material"
        number = 1
        while any(f"{stem}.{ending}" in files for ending in texts):
            number += 1
            stem = f"{base}-{number}"
        files |= {f"{stem}.{ending}": text for ending, text in texts.items()}
    if not files:
        raise InputError("the scene has no objects, and so no shaders. Add one with [[objects]].")
    return files


def _materials(scene: Scene, stages: Sequence[Stage]) -> Iterator[tuple[str, dict[str, str]]]:
    builder = FrameBuilder(say=lambda _: None)
    texts: dict[Batch, dict[str, str]] = {}
    for stage in stages:
        picture = builder.build(scene, (1, 1), Options(stage, cull=False)).passes[-1]
        for batch, (draw, *_) in builder.draws_by_batch().items():
            values = {**builder.lights.by_name, **picture.uniforms, **draw.uniforms}
            for kind, source in (("vert", draw.program.vertex), ("frag", draw.program.fragment)):
                texts.setdefault(batch, {})[f"{stage}.{kind}"] = (
                    _with_inputs(text_of(source), stage, values)
                    if batch.variant
                    else read_text(Path(source[0].file), limit=limits.SHADER_FILE_BYTES)
                )
    for batch in builder.batches.all:
        shape = batch.key.geometry.source
        yield batch.key.material or (shape if isinstance(shape, str) else "model"), texts[batch]


def _with_inputs(text: str, stage: Stage, values: Uniforms) -> str:
    version, body = text.split("\n", 1)
    lines = [f"{stage.capitalize()} lighting, in world space. Inputs, with the scene's values:"]
    for kind, name, length in _INPUT.findall(body):
        value = values.get(name)
        notes = [_MEANINGS.get(name, "")]
        if value is not None and np.ndim(value) < 2:
            notes.append(f"= {_numbers(np.ravel(value))}")
        lines.append(f"  {f'{kind} {name}{length}':<24} {' '.join(filter(None, notes))}".rstrip())
        if name.startswith("uLight") and length:
            lines += [
                "    " + " ".join(map(_numbers, np.reshape(one, (-1, 3)))) for one in values[name]
            ]
    header = "".join(f"// {line}\n" for line in lines)
    return re.sub(r"\n{3,}", "\n\n", f"{version}\n{header}\n{body}")


def _numbers(values: Iterable[float]) -> str:
    return f"({', '.join(f'{value + 0.0:.6g}' for value in values)})"
