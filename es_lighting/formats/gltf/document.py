"""From the bytes of a .gltf or .glb file to its checked document."""

import re
import struct

import msgspec

from es_lighting.formats.gltf.schema import Document, Preamble
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.text import decode_text

_AS_GLTF_2 = "Export it as glTF 2.0."
_STRING_OR_NON_NUMBER = r'(?si)("(?:[^"\\]++|\\.)*+"?)|-?(?:nan|inf(?:inity)?)\b'


def read_document(data: bytes, context: LoadContext) -> tuple[Document, memoryview | None]:
    """The document, and a .glb file's binary chunk."""
    text, chunk = _split_glb(data, context) if data.startswith(b"glTF") else (data, None)
    # The standard pads with spaces, and some exporters with zeros.
    return _decode(decode_text(text.rstrip(b"\0") if chunk else text, context.path), context), chunk


def _split_glb(data: bytes, context: LoadContext) -> tuple[bytes, memoryview | None]:
    """The JSON, and the binary chunk if there is one."""
    if len(data) < 20:
        raise context.error("it is cut short inside its header")
    version, length = struct.unpack_from("<II", data, 4)
    if version != 2:
        raise context.error(f"this is glTF {version}, and only glTF 2 can be read", _AS_GLTF_2)
    chunks: dict[bytes, memoryview] = {}
    start = 12
    while start + 8 <= min(length, len(data)) and len(chunks) < 2:
        size, kind = struct.unpack_from("<I4s", data, start)
        start += 8 + size
        if start > len(data):
            raise context.error(
                f"it is cut short: it promises {max(start, length):,} bytes and holds {len(data):,}"
            )
        if kind not in (b"JSON", b"BIN\0") or kind in chunks:
            break
        chunks[kind] = memoryview(data)[start - size : start]
    if b"JSON" not in chunks:
        raise context.error("it has no JSON chunk after its header")
    return bytes(chunks[b"JSON"]), chunks.get(b"BIN\0")


def _decode(text: str, context: LoadContext) -> Document:
    try:
        try:
            return _decode_json(text, context)
        except msgspec.DecodeError:
            # Exporters write NaN and Infinity, which JSON lacks, mostly for bounds that go unread.
            quoted = re.sub(_STRING_OR_NON_NUMBER, lambda found: found[1] or f'"{found[0]}"', text)
            return _decode_json(quoted, context)
    except msgspec.ValidationError as error:
        cause = str(error).replace("`$.", "`").replace(" - at ", " at ").replace("`", '"')
        raise context.error(f"it is not valid glTF: {cause[:1].lower()}{cause[1:200]}") from error
    except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
        cause = "it is cut short" if "truncated" in str(error) else f"it is not glTF ({error})"
        raise context.error(cause) from error


def _decode_json(text: str, context: LoadContext) -> Document:
    asset = msgspec.json.decode(text, type=Preamble).asset
    if asset is None:
        raise context.error('this is JSON, but not glTF 2: it has no "asset"', _AS_GLTF_2)
    version = str(asset.min_version or asset.version)
    if not version.startswith("2") or asset.min_version not in (None, "2.0"):
        raise context.error(f"this is glTF {version[:9]}, and only 2.0 can be read", _AS_GLTF_2)
    # Not strict, because some exporters write a whole number as 3.0. This also reads "NaN".
    return msgspec.json.decode(text, type=Document, strict=False)
