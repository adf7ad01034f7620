"""A Collada file's elements by id, and the numbers in them."""

from functools import cache
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.xml_tree import numbers_in, parse_xml
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Doubles

_LARGEST_INDEX = 2**31 - 1


class Document:
    def __init__(self, data: bytes, context: LoadContext) -> None:
        self.context = context
        self.root = parse_xml(data, context)
        if self.root.tag != "COLLADA":
            raise context.error("this is XML, but not Collada", "Check that it is the right file.")
        # With the tag, because exporters give one id to a node and to its geometry.
        self._by_id = {(e.tag, e.get("id")): e for e in reversed(list(self.root.iter()))}
        self.rows = cache(self._read_rows)
        self._floats = cache(self.floats)
        unit = self.number(self.root.find("asset/unit"), "meter", 1)
        self.metres = unit if 0 < unit < np.inf else 1.0

    def find(self, tag: str, url: str | None) -> Element | None:
        name = (url or "").strip().removeprefix("#")
        found = self._by_id.get((tag, name))
        return self._by_id.get((tag, unquote(name))) if found is None else found

    def follow(self, tag: str, url: str | None) -> Element | None:
        """As `find`, with a notice where there is nothing."""
        if (found := self.find(tag, url)) is None:
            is_elsewhere = (url or "").find("#") > 0
            cause = "is in another file" if is_elsewhere else "is missing"
            self.context.warn(f"the {tag} {quoted(url or '')} {cause}, and is left out.")
        return found

    def require(self, tag: str, url: str | None) -> Element:
        if (found := self.find(tag, url)) is None:
            raise self.context.error(f"the {tag} {quoted(url or '')} is missing")
        return found

    def sources(self, parent: Element | None) -> dict[str, Element]:
        """Those of its inputs, by semantic."""
        return {
            each.get("semantic", ""): self.require("source", each.get("source"))
            for each in (() if parent is None else parent.iterfind("input"))
        }

    def floats(self, element: Element | None) -> Doubles:
        return numbers_in(None if element is None else element.text, self.context)

    def exactly(self, count: int, element: Element) -> Doubles:
        if len(values := self.floats(element)) != count:
            raise self.context.error(
                f"a <{element.tag}> has {len(values):,} numbers, and needs {count}"
            )
        return values

    def integers(self, text: str | None) -> Array:
        values = numbers_in(text, self.context, whole=True)
        if not np.abs(values).max(initial=0) <= _LARGEST_INDEX:
            raise self.context.error("an index or count is far too large")
        return values.astype(np.int32)

    def value(self, parent: Element, path: str, default: float) -> float:
        """The number in a descendant."""
        text = (parent.findtext(path) or "").strip().lower()
        text = {"true": "1", "false": "0"}.get(text, text)
        return self._number(text, default)

    def number(self, element: Element | None, key: str, default: float) -> float:
        """The number in an attribute."""
        return self._number(None if element is None else element.get(key), default)

    def _number(self, text: str | None, default: float) -> float:
        try:
            return float(text or default)
        except ValueError:
            return float(next(iter(numbers_in(text, self.context)), default))

    def count(self, element: Element | None, key: str, default: int) -> int:
        if not 0 <= (value := self.number(element, key, default)) <= _LARGEST_INDEX:
            raise self.context.error(f"{value:g} is not a valid {key}")
        return int(value)

    def names(self, source: Element | None) -> list[str]:
        arrays = [] if source is None else [e for e in source if e.tag.endswith("_array")]
        return (arrays[0].text or "").split() if arrays else []

    def _read_rows(self, source: Element) -> Doubles:
        """What its accessor gives: (count, width)."""
        accessor = source.find("technique_common/accessor")
        array = source.find("float_array")
        if array is None and accessor is not None:
            array = self.find("float_array", accessor.get("source"))
        values = self._floats(source.find("int_array") if array is None else array)
        values = values[self.count(accessor, "offset", 0) :]
        params = [] if accessor is None else accessor.findall("param")
        stride = max(self.count(accessor, "stride", 1), len(params), 1)
        if stride > 1024:
            raise self.context.error(f"{stride:,} is not a valid stride")
        # Unnamed parameters are to be skipped, unless the exporter named none.
        named = [at for at, each in enumerate(params) if each.get("name")]
        skips = 0 < len(named) < len(params)
        if lacking := -len(values) % stride:
            is_padding = skips and lacking < stride - named[-1]
            values = np.pad(values, (0, lacking)) if is_padding else values[: lacking - stride]
        rows = values.reshape(-1, stride)
        return np.ascontiguousarray(rows[:, named]) if skips else rows
