"""The header of a PLY file: which tables follow, and how their rows are laid out."""

import re
from dataclasses import dataclass, field
from typing import Literal

from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.text import decode_text, wide_or_marked_encoding

ByteOrder = Literal["<", ">"]

_LONGEST_HEADER = 2**20
_BYTE_ORDERS: dict[str, ByteOrder | None] = {
    "ascii": None,
    "binary_little_endian": "<",
    "binary_big_endian": ">",
}
_OLD_TYPES = {
    "char": "int8",
    "short": "int16",
    "int": "int32",
    "float": "float32",
    "double": "float64",
    "uchar": "uint8",
    "ushort": "uint16",
    "uint": "uint32",
}
_TYPES = _OLD_TYPES | {name: name for name in (*_OLD_TYPES.values(), "int64", "uint64", "float16")}


@dataclass(frozen=True)
class Property:
    name: str
    type: str  # as numpy names it
    count_type: str | None = None  # for a list


@dataclass(frozen=True)
class Element:
    name: str
    count: int
    properties: list[Property] = field(default_factory=list)


@dataclass
class Header:
    byte_order: ByteOrder | None = None  # None for text
    elements: list[Element] = field(default_factory=list)
    textures: list[str] = field(default_factory=list)
    line_count: int = 0


def split_header(data: bytes, context: LoadContext) -> tuple[Header, memoryview]:
    """The header, and the bytes after it."""
    if wide_or_marked_encoding(data) and not re.search(rb"format\s+binary", data[:256]):
        data = decode_text(data, context.path).encode()
    start = re.match(rb"(?i)(?:\xef\xbb\xbf)?\s*ply[ \t]*(\r\n|\r|\n)", data)
    if start is None:
        raise context.error('this is not a PLY file: it does not start with "ply"')
    # Binary data may itself begin with a line feed, so only the header's own ending is taken.
    ending = rb"\r" if start[1] == b"\r" else rb"\r*\n"
    end = re.search(rb"(?i)[\r\n][ \t]*end_header[ \t]*(?:%b|\Z)" % ending, data[:_LONGEST_HEADER])
    if end is None:
        raise context.error('it is cut short: there is no "end_header"')

    header = Header()
    lines = decode_text(data[: end.start()].replace(b"\0", b""), context.path).split("\n")
    header.line_count = len(lines) + 1
    for line_number, line in enumerate(lines, 1):
        try:
            _read_line(line, header)
        except (KeyError, IndexError, ValueError) as error:
            raise context.error(
                f"line {line_number}: {quoted(line.strip())} is not a valid header line"
            ) from error
    header.elements = [element for element in header.elements if element.properties]
    return header, memoryview(data)[end.end() :]


def _read_line(line: str, header: Header) -> None:
    match line.lower().split():
        case ["format", name, *_]:
            header.byte_order = _BYTE_ORDERS[name]
        case ["element", name, count] if count.isdecimal():
            header.elements.append(Element(name, int(count)))
        case ["property", "list", count_type, kind, name] if "int" in _TYPES[count_type]:
            header.elements[-1].properties.append(Property(name, _TYPES[kind], _TYPES[count_type]))
        case ["property", kind, name]:
            header.elements[-1].properties.append(Property(name, _TYPES[kind]))
        case ["comment", "texturefile", _, *_]:
            header.textures.append(line.split(maxsplit=2)[2].strip())
        case ["format" | "element" | "property", *_]:
            raise ValueError(line)
