"""Which reader a file goes to, and what a file that is not what its name says really is."""

import re

from es_lighting.formats.models.reading import Reading

READERS = {".obj": "obj", ".gltf": "gltf", ".glb": "gltf", ".ply": "ply", ".stl": "stl"}

_EXPORT = "Export it as glTF, OBJ, PLY or STL."
_RIGHT_FILE = "Check that it is the right file."
# How the file starts, what it then is, the reader that takes it, and the cure.
_SIGNATURES = (
    (rb"glTF[\x01\x02]\0", "a binary glTF", "gltf", "Rename it to end in .glb."),
    (rb'\s*\{\s*"', "a JSON or glTF", "gltf", "If it is glTF, rename it to end in .gltf."),
    (rb"\s*(?i:ply)\s*[\r\n]", "a PLY", "ply", "Rename it to end in .ply."),
    (rb"\s*(?i:solid\b.*\s+facet\s)", "an STL", "stl", "Rename it to end in .stl."),
    (rb"(?s:.*\n)?v[ \t]+[-+.\d]+[ \t]", "an OBJ", "obj", "Rename it to end in .obj."),
    (rb"version https://git-lfs", "a Git LFS pointer", None, 'Fetch the model: "git lfs pull".'),
    (rb"\s*<(?i:!doctype html|html)", "a web page", None, "Download the model itself."),
    (rb"\s*<\?xml", "an XML", None, _EXPORT),
    (rb"Kaydara FBX|; FBX", "an FBX", None, _EXPORT),
    (rb"BLENDER[-_\d]", "a Blender", None, _EXPORT),
    (rb"PK\x03\x04|\x1f\x8b\x08|Rar!|7z\xbc\xaf", "a compressed", None, "Unpack it first."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", None, _RIGHT_FILE),
)


def check_format(data: bytes, reading: Reading) -> str:
    """The name of the module that reads this file."""
    suffix = reading.path.suffix.lower()
    if suffix not in READERS:
        raise reading.broken(f"a model's name must end in one of {', '.join(READERS)}", _EXPORT)
    if not data or data.isspace():
        raise reading.broken("the file is empty")
    reader, actual = READERS[suffix], _identify(data)
    if actual and actual[1] != reader:
        kind, _, cure = actual
        raise reading.broken(f"this is {kind} file, not {suffix[1:].upper()}", cure)
    return reader


def is_whole_binary_stl(data: bytes) -> bool:
    """Binary STL has no signature, only a count that agrees with its length."""
    return len(data) == 84 + 50 * int.from_bytes(data[80:84], "little")


def _identify(data: bytes) -> tuple[str, str | None, str] | None:
    if is_whole_binary_stl(data):
        return "a binary STL", "stl", "Rename it to end in .stl."
    for pattern, kind, reader, cure in _SIGNATURES:
        if re.match(pattern, data[:2048]):
            return kind, reader, cure
    return None
