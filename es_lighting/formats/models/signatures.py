"""Which reader a file goes to, and what a file that is not what its name says really is."""

import re

from es_lighting.formats.models.context import LoadContext

# Those that keep most of a material come first.
READERS = {
    **dict.fromkeys((".glb", ".gltf"), "gltf"),
    ".obj": "obj",
    ".fbx": "fbx",
    ".dae": "collada",
    ".3mf": "three_mf",
    ".ply": "ply",
    ".stl": "stl",
}
SUFFIXES = (*READERS, ".zip")

_EXPORT = "Export it as glTF, OBJ, PLY or STL."
_RIGHT_FILE = "Check that it is the right file."
# How the file starts, what it then is, the names that it may end in, and the cure.
_SIGNATURES = (
    (rb"glTF[\x01\x02]\0", "a binary glTF", ".glb .gltf", "Rename it to end in .glb."),
    (rb'\s*\{\s*"', "a JSON or glTF", ".glb .gltf", "If it is glTF, rename it to end in .gltf."),
    (rb"\s*(?i:ply)\s*[\r\n]", "a PLY", ".ply", "Rename it to end in .ply."),
    (rb"\s*(?i:solid\b.*\s+facet\s)", "an STL", ".stl", "Rename it to end in .stl."),
    (rb"\s*<\?xml", "an XML", ".dae", "If it is Collada, rename it to end in .dae."),
    (rb"Kaydara FBX|; FBX", "an FBX", ".fbx", "Rename it to end in .fbx."),
    (rb"PK\x03\x04", "a compressed", ".zip .3mf", "Unpack it, or rename it to end in .zip."),
    (rb"BLENDER[-_\d]", "a Blender", "", _EXPORT),
    (rb"\x1f\x8b\x08|Rar!|7z\xbc\xaf", "a compressed", "", "Unpack it first."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", "", _RIGHT_FILE),
    # Last, since it looks past the start: an archive may hold an OBJ that is not compressed.
    (rb"(?s:.*\n)?v[ \t]+[-+.\d]+[ \t]", "an OBJ", ".obj", "Rename it to end in .obj."),
)


def check_format(data: bytes, context: LoadContext) -> None:
    suffix = context.path.suffix.lower()
    if suffix not in SUFFIXES:
        raise context.error(f"a model's name must end in one of {', '.join(SUFFIXES)}", _EXPORT)
    if not data or data.isspace():
        raise context.error("the file is empty")
    if (actual := _identify(data)) and suffix not in actual[1].split():
        kind, _, cure = actual
        raise context.error(f"this is {kind} file, not {suffix[1:].upper()}", cure)


def is_whole_binary_stl(data: bytes) -> bool:
    """Binary STL has no signature, only a count that agrees with its length."""
    return len(data) == 84 + 50 * int.from_bytes(data[80:84], "little")


def _identify(data: bytes) -> tuple[str, str, str] | None:
    if is_whole_binary_stl(data):
        return "a binary STL", ".stl", "Rename it to end in .stl."
    for pattern, kind, reader, cure in _SIGNATURES:
        if re.match(pattern, data[:2048]):
            return kind, reader, cure
    return None
