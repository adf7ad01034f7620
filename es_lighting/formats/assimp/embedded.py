"""Pictures that are packed inside an FBX or 3MF file, which assimp's binding does not hand on."""

import base64
import binascii
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from es_lighting.formats.models.archive import opened, unpacking
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.paths import fold_name

Embedded = dict[str, Callable[[], bytes]]  # by `key_of` their names

# In an FBX "Video", the name is followed by the content.
_TEXT = re.compile(rb'RelativeFilename:\s*"([^"\n]*)"\s*Content:((?:[\s,]*"[^"]*")+)')


def key_of(name: str) -> str:
    return fold_name(re.split(r"[\\/*]", name)[-1])


def embedded_pictures(data: bytes, context: LoadContext) -> tuple[Embedded, int]:
    """With the size that the whole file unpacks to."""
    if context.path.suffix.lower() != ".3mf":
        found = _in_binary_fbx(data) if data.startswith(b"Kaydara") else _in_text_fbx(data)
        return {key_of(n.decode(errors="replace")): partial(bytes, p) for n, p in found}, len(data)
    archive = opened(data, context)

    def read(name: str) -> bytes:
        with unpacking(context), archive.open(name) as stream:
            return stream.read(archive.getinfo(name).file_size)

    size = sum(each.file_size for each in archive.infolist())
    return {key_of(name): partial(read, name) for name in archive.namelist()}, size


def _in_binary_fbx(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    def after_length(at: int) -> tuple[memoryview, int]:
        end = at + 4 + int.from_bytes(data[at : at + 4], "little")
        return memoryview(data)[at + 4 : end], end

    for found in re.finditer(rb"\x10RelativeFilenameS", data):
        name, end = after_length(found.end())
        start = data.find(content := b"\x07ContentR", end, end + 24 + len(content))
        if start > 0 and len(name) < 4096 and (picture := after_length(start + len(content))[0]):
            yield bytes(name), picture


def _in_text_fbx(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    for name, pieces in _TEXT.findall(data):
        with suppress(binascii.Error):
            picture = b"".join(map(base64.b64decode, re.findall(rb'"([^"]*)"', pieces)))
            yield name, memoryview(picture)
