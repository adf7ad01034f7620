"""Running ufbx in another process, with limits on its time and memory."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from msgspec import DecodeError, msgpack

from es_lighting.formats.fbx.schema import Scene
from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.node_tree import check_node_count
from es_lighting.formats.text import decode_text
from es_lighting.scene import limits

# What the library may take: for any file, and on top for each megabyte of it.
_SECONDS, _SECONDS_A_MB = 20, 2
_MEGABYTES, _MEGABYTES_A_MB = 1024, 64
_SCRIPT = Path(__file__).with_name("child.py")


def parse(data: bytes, context: LoadContext) -> Scene:
    if find_spec("ufbx") is None:
        raise context.error(
            ".fbx files need the extra named formats",
            'Run pip install "es-lighting[formats]", or: pipx inject es-lighting ufbx',
        )
    if not data.startswith(b"Kaydara"):
        data = decode_text(data, context.path).lstrip().encode()
    megabytes = len(data) / 2**20
    memory = int((_MEGABYTES + _MEGABYTES_A_MB * megabytes) * 2**20)
    try:
        child = subprocess.run(
            [sys.executable, "-P", _SCRIPT, *map(str, (limits.TRIANGLES, limits.NODES, memory))],
            input=data,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            timeout=_SECONDS + _SECONDS_A_MB * megabytes,
            check=True,
        )
        scene = msgpack.decode(child.stdout, type=Scene)
    except subprocess.TimeoutExpired as error:
        raise context.error("it is damaged: its reader never came to an end") from error
    except (subprocess.CalledProcessError, DecodeError) as error:
        raise context.error("it is damaged or far too large: its reader crashed on it") from error
    if scene.error is not None:
        raise context.error(
            f"it is cut short or damaged: its reader says {quoted(scene.error)}",
            "Export it again, as glTF if you can.",
        )
    context.check_triangle_count(scene.triangle_count)
    check_node_count(scene.node_count, context)
    return scene
