"""A scene's shaders as complete files, each headed by the inputs it needs. No GL."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.geometries import geometries_of
from es_lighting.formats.text import read_text
from es_lighting.gles.programs import text_of
from es_lighting.renderer.batches import group, material_of
from es_lighting.renderer.book_sources import pair_of
from es_lighting.renderer.glsl import assemble
from es_lighting.renderer.lighting import LightPacker
from es_lighting.renderer.look import GENERAL_PAIR, look_of
from es_lighting.scene import limits
from es_lighting.scene.framing import framed
from es_lighting.scene.placement import place
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Stage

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
        f"a{name}{axis}": f"row {row} of {what}; per instance, or set with glVertexAttrib"
        for name, what in (("Model", "the model matrix"), ("Normal", "its inverse transpose"))
        for row, axis in enumerate("XYZ")
    },
    "uViewProjection": "projection * view",
    "uCamera": "the eye, in the world",
    "uLights": "the lights, laid out as told below; without uDiffuse, times the material's colours",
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
    geometries = geometries_of(scene.objects)
    camera = framed(scene.camera, place(scene.objects, geometries).bounds())
    lights = LightPacker().pack(scene.lights, camera, np.zeros(3))
    for key in group(scene.objects, geometries):
        for part in key.geometry.parts():
            material, maps = material_of(key.material, part, scene.materials)
            look = look_of(
                material, maps, part.mesh, key.geometry.origin, scene.render, lights.switches
            )
            values = look.uniforms | {"uLights": lights.vectors, "uCamera": camera.position}
            values |= look.lighting(lights)
            name = key.material or (
                key.geometry.source if isinstance(key.geometry.source, str) else "model"
            )
            texts = {}
            for stage in stages:
                if material.shaders is None:
                    pair = [text_of(assemble(file, look.switches[stage])) for file in GENERAL_PAIR]
                    pair = [_with_inputs(text, stage, values) for text in pair]
                else:
                    paths = pair_of(material, name, stage)
                    pair = [read_text(path, limit=limits.SHADER_FILE_BYTES) for path in paths]
                texts[f"{stage}.vert"], texts[f"{stage}.frag"] = pair
            yield name, texts


def _with_inputs(text: str, stage: Stage, values: dict[str, Any]) -> str:
    version, body = text.split("\n", 1)
    lines = [f"{stage.capitalize()} lighting, in world space. Inputs, with the scene's values:"]
    for kind, name, length in _INPUT.findall(body):
        value = values.get(name)
        notes = [_MEANINGS.get(name, "")]
        if value is not None and np.ndim(value) < 2:
            notes.append(f"= {_numbers(np.ravel(value))}")
        lines.append(f"  {f'{kind} {name}{length}':<24} {' '.join(filter(None, notes))}".rstrip())
        if name == "uLights":
            lines += ["    " + " ".join(map(_numbers, light)) for light in values[name]]
    header = "".join(f"// {line}\n" for line in lines)
    return re.sub(r"\n{3,}", "\n\n", f"{version}\n{header}\n{body}")


def _numbers(values: Iterable[float]) -> str:
    return f"({', '.join(f'{value + 0.0:.6g}' for value in values)})"
