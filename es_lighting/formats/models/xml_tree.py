"""XML as exporters write it, without the entities that could expand or point outside."""

import re
from collections.abc import Mapping
from contextlib import suppress
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.numbers import NotANumberError, numbers
from es_lighting.formats.text import decode_text
from es_lighting.meshes.mesh import Doubles

_BLOCK = 2**16
_LONGEST_TAG = 4 * 2**20  # expat scans an unfinished one again with every block
_MAX_ELEMENTS = 4_000_000
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,80}?encoding\s*=\s*[\"']([-\w]+)")
_BARE_AMPERSAND = re.compile(r"&(?!#?\w+;)")  # exporters leave them in names
_EMPTY_ELEMENT = re.compile(r'\s*<[\w:]+((?:\s+\w+="[^"<]*")+)\s*/>')
_SPACE = re.compile(r"\s")


class Table(Element):
    """An element whose children are kept as columns of numbers, in a tenth of the memory."""

    def __init__(self, tag: str, attributes: dict[str, str], columns: tuple[str, ...]) -> None:
        super().__init__(tag, attributes)
        self.row_count = 0
        self.names: set[str] = set()  # of all the attributes that its children have
        self._blocks: dict[str, list[tuple[int, Doubles]]] = {name: [] for name in columns}

    def add_rows(self, rows: list[dict[str, str]]) -> None:
        self.names |= (names := set[str]().union(*rows))
        wanted = names & self._blocks.keys()
        self._add({name: [row.get(name) or "nan" for row in rows] for name in wanted}, len(rows))

    def add_text(self, text: str) -> bool:
        """Only if it is empty elements that differ in nothing but their values, as most are.

        Cutting those at their quotes takes a fifth of the time that a parser does.
        """
        if not (first := _EMPTY_ELEMENT.match(text)):
            return False
        *between, ending = first[0].split('"')[::2]
        pieces, period = text.split('"'), 2 * len(between)
        count = len(pieces) // period
        repeated = [*between[1:], ending + between[0]] * count
        if "&" in text or text.count("<") != count or pieces[2::2] != [*repeated[:-1], ending]:
            return False
        names = [each.split()[-1].removesuffix("=") for each in between]
        columns = {name: pieces[2 * at + 1 :: period] for at, name in enumerate(names)}
        if any("" in each for each in columns.values()):
            return False
        self.names.update(names)
        self._add({name: columns[name] for name in columns.keys() & self._blocks.keys()}, count)
        return True

    def _add(self, columns: dict[str, list[str]], count: int) -> None:
        for name, words in columns.items():
            self._blocks[name].append((self.row_count, numbers(words)))
        self.row_count += count

    def columns(self, *names: str) -> Doubles:
        """(children, names), with NaN where a child lacks the attribute."""
        result = np.full((self.row_count, len(names)), np.nan)
        for column, name in enumerate(names):
            for start, values in self._blocks[name]:
                result[start : start + len(values), column] = values
        return result


def parse_xml(
    data: bytes, context: LoadContext, tables: Mapping[str, tuple[str, ...]] | None = None
) -> Element:
    """The root. Tags lose their prefixes. Those in `tables` become a `Table` of those columns."""
    whole = _decoded(data, context)
    text = whole.lstrip()
    blank_lines = whole.count("\n", 0, len(whole) - len(text))
    text = _BARE_AMPERSAND.sub("&amp;", text) if "&" in text else text
    reader = _Reader(tables or {}, context)
    try:
        start = 0
        while start < len(text):
            end = text.rfind(">", start, start + _BLOCK) + 1 or start + _BLOCK
            reader.feed(text[start : (start := end)])
            context.progress.read(0.8 * start / len(text))
    except expat.ExpatError as error:
        if reader.root is None:  # what follows the root does no harm
            cause = f"the XML is damaged ({expat.ErrorString(error.code)})"
            raise context.error(f"line {error.lineno + blank_lines}: {cause}") from error
    except NotANumberError as error:
        raise context.error(f"{quoted(error.word)} is not a number") from error
    if reader.root is None:
        raise context.error("the XML is cut short")
    return reader.root


def _decoded(data: bytes, context: LoadContext) -> str:
    """Editors save as UTF-8 and leave the declaration, so that counts only for other bytes."""
    if not data.isascii() and (declared := _DECLARED.match(data)):
        for encoding in ("utf-8", declared[1].decode()):
            with suppress(UnicodeError, LookupError):
                if (text := data.decode(encoding)).lstrip().startswith("<?xml"):
                    return decode_text(text.encode(), context.path)
    return decode_text(data, context.path)


class _Reader:
    """Namespaces are not resolved, because real files use prefixes that they never declare."""

    def __init__(self, tables: Mapping[str, tuple[str, ...]], context: LoadContext) -> None:
        self.root: Element | None = None  # once it has ended
        self._tables, self._context = tables, context
        self._builder = TreeBuilder()
        self._open: list[Element] = []
        self._table: Table | None = None
        self._rows: list[dict[str, str]] = []
        self._element_count = self._bytes_fed = 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartDoctypeDeclHandler = self._check_doctype
        self._read_elements()

    def feed(self, text: str) -> None:
        is_between_tags = self._parser.CurrentByteIndex == self._bytes_fed
        if self._table is not None and is_between_tags and self._table.add_text(text):
            text = "\n" * text.count("\n") + "<!---->"  # so that the parser still counts the lines
        self._parser.Parse(data := text.encode(errors="replace"))
        self._bytes_fed += len(data)
        self._flush_rows()
        if self._bytes_fed - max(self._parser.CurrentByteIndex, 0) > _LONGEST_TAG:
            raise self._context.error(f"it has a tag or comment of over {_LONGEST_TAG // 2**20} MB")

    def _check_doctype(self, _: str, system: str | None, __: str | None, has_subset: int) -> None:
        if system or has_subset:
            raise self._context.error(
                "its DOCTYPE declares XML entities, which could expand or read other files",
                "Remove the DOCTYPE, or export it again.",
            )

    def _read_elements(self) -> None:
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._builder.data

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._element_count += 1
        if self._element_count > _MAX_ELEMENTS:
            raise self._context.error(f"it has over {_MAX_ELEMENTS:,} XML elements", "Simplify it.")
        tag = name.rpartition(":")[2]
        if tag in self._tables and self._open:
            self._read_rows(name, Table(tag, attributes, self._tables[tag]))
        else:
            self._open.append(self._builder.start(tag, attributes))

    def _end(self, _: str) -> None:
        element = self._builder.end(self._open.pop().tag)
        if not self._open:
            self.root = element

    def _read_rows(self, name: str, table: Table) -> None:
        """These handlers run for every vertex and triangle, so they do as little as they can."""

        def end(ended: str) -> None:
            if ended == name:
                self._flush_rows()
                self._table = None
                self._read_elements()

        def start(started: str, attributes: dict[str, str]) -> None:
            if started == name:
                raise self._context.error(f"one <{table.tag}> is inside another")
            add_row(attributes)

        add_row = self._rows.append
        self._open[-1].append(table)
        self._table = table
        self._parser.StartElementHandler, self._parser.EndElementHandler = start, end
        self._parser.CharacterDataHandler = None

    def _flush_rows(self) -> None:
        if self._table is not None:
            self._table.add_rows(self._rows)
            self._rows.clear()
            if self._table.tag == "triangles":
                self._context.check_triangle_count(self._table.row_count)


def numbers_in(text: str | None, context: LoadContext, *, whole: bool = False) -> Doubles:
    """A list that is separated by white space. `whole` only says what is quickest to try."""
    text, blocks, start = text or "", [np.empty(0)], 0
    while start < len(text):
        gap = _SPACE.search(text, start + _BLOCK)
        block = text[start : (start := gap.end() if gap else len(text))]
        try:
            blocks.append(_block_of_numbers(block, whole))
        except NotANumberError as error:
            raise context.error(f"{quoted(error.word)} is not a number") from error
    return np.concatenate(blocks)


def _block_of_numbers(block: str, whole: bool) -> Doubles:
    if len(block) > 256 and not block.isspace():
        with suppress(ValueError):
            line = block.replace("\n", " ")
            return np.loadtxt([line], np.int64 if whole else np.float64, comments=None, ndmin=1)
    return numbers(block.split())
