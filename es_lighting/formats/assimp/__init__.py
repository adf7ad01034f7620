"""FBX, Collada and 3MF, through assimp."""

import pickle
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from es_lighting.formats.assimp.embedded import embedded_pictures
from es_lighting.formats.assimp.materials import appearance_of
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import Appearance, Primitive
from es_lighting.formats.text import decode_text
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene import limits

_Z_UP = np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])
# What the library may take: for any file, and on top for each megabyte of it.
_SECONDS, _SECONDS_A_MB = 20, 2
_MEGABYTES, _MEGABYTES_A_MB = 1024, 64


def read(data: bytes, context: LoadContext) -> list[Primitive]:
    suffix = context.path.suffix.lower()
    if find_spec("assimp_py") is None:
        raise context.error(
            f"{suffix} files need the extra named formats",
            'Run pip install "es-lighting[formats]", or: pipx inject es-lighting assimp-py',
        )
    if suffix != ".3mf" and not data.startswith(b"Kaydara"):
        text = decode_text(data, context.path).lstrip()
        data = re.sub(r"\A<\?xml[^>]*>", '<?xml version="1.0" encoding="utf-8"?>', text).encode()
    pictures, size = embedded_pictures(data, context)
    scene = _imported(data, suffix, size / 2**20, context)
    if re.search(rb"AnimationCurveNode|<animation\b", data):
        context.note_fallback("animation is not played, so you see the saved pose")

    appearances: dict[int, Appearance] = {}
    primitives = []
    for index, transforms in _placements(scene["nodes"], is_z_up=suffix == ".3mf").items():
        mesh = scene["meshes"][index]
        if mesh["corners"] != 3:
            context.skipped.add("lines" if mesh["corners"] == 2 else "points")
            continue
        if (at := mesh["material"]) not in appearances:
            appearances[at] = appearance_of(scene["materials"][at], pictures, context)
        primitives.append(_primitive(mesh, appearances[at], np.array(transforms)))
    return primitives


def _imported(data: bytes, suffix: str, megabytes: float, context: LoadContext) -> dict[str, Any]:
    """In another process, and alone in a folder, so that it reaches no other file."""
    memory = int((_MEGABYTES + _MEGABYTES_A_MB * megabytes) * 2**20)
    with TemporaryDirectory() as folder:
        (file := Path(folder, f"model{suffix}")).write_bytes(data)
        script = Path(__file__).with_name("child.py")
        try:
            child = subprocess.run(
                [sys.executable, "-P", script, file, str(limits.TRIANGLES), str(memory)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                timeout=_SECONDS + _SECONDS_A_MB * megabytes,
                check=False,
            )
        except subprocess.TimeoutExpired as error:
            raise context.error("it is damaged: its reader never came to an end") from error
    if child.returncode:
        raise context.error("it is damaged or far too large: its reader crashed on it")
    scene: dict[str, Any] = pickle.loads(child.stdout)
    if scene.get("error") == "":  # as for a file of only lights or cameras
        return {"nodes": []}
    if "error" in scene:
        cause = " ".join(scene["error"].replace(str(file), context.path.name).split())[:200]
        raise context.error(
            f"it cannot be read ({cause.rstrip('.')})", "Export it again, as glTF if you can."
        )
    context.check_triangle_count(scene["triangles"])
    return scene


def _placements(nodes: list[Any], *, is_z_up: bool) -> dict[int, list[Doubles]]:
    """Each mesh's transforms. assimp applies the up axis, unless the format itself fixes it."""
    world: list[Doubles] = []
    placements: dict[int, list[Doubles]] = {}
    for parent, matrix, meshes in nodes:
        above = world[parent] if parent >= 0 else _Z_UP if is_z_up else np.eye(4)
        world.append(above @ matrix)
        for mesh in meshes:
            placements.setdefault(mesh, []).append(world[-1])
    return placements


def _primitive(mesh: dict[str, Any], appearance: Appearance, transforms: Doubles) -> Primitive:
    positions = np.frombuffer(mesh["positions"], np.float32).reshape(-1, 3)

    def rows(name: str, width: int) -> Any:
        values = np.frombuffer(mesh[name], np.float32)
        return values.reshape(len(positions), -1)[:, :width] if values.size else None

    return Primitive(
        positions,
        np.frombuffer(mesh["triangles"], np.uint32).reshape(-1, 3),
        normals=rows("normals", 3),
        uvs=uvs if (uvs := rows("uvs", 2)) is not None and uvs.shape[1] == 2 else None,
        colors=rows("colors", 3),
        appearances=(appearance,),
        transforms=transforms,
    )
