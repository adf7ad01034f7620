"""The body of a PLY file, as a table of columns for each element."""

import struct
from array import array
from dataclasses import dataclass

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.numbers import NotANumberError, blocks_of_lines, numbers
from es_lighting.formats.ply.header import ByteOrder, Element, Header
from es_lighting.formats.text import decode_text
from es_lighting.meshes.arrays import Array

_UNSIGNED = {1: "B", 2: "H", 4: "I", 8: "Q"}


@dataclass(frozen=True)
class Column:
    values: Array  # for lists, all of them in a row
    sizes: Array | None = None


Table = dict[str, Column]


def read_tables(header: Header, body: memoryview, context: LoadContext) -> dict[str, Table]:
    """By element, leaving out those without rows."""
    elements = [element for element in header.elements if element.count]
    if header.byte_order is None:
        tables = _read_text(elements, body, header.line_count, context)
    else:
        _check_room(elements, len(body), context)
        tables = _read_binary(elements, body, header.byte_order, context)
    return {element.name: table for element, table in zip(elements, tables, strict=True)}


def _check_room(elements: list[Element], room: int, context: LoadContext) -> None:
    for element in elements:
        least_row = sum(np.dtype(p.count_type or p.type).itemsize for p in element.properties)
        if (room := room - element.count * least_row) < 0:
            raise _cut_short(element, context)


def _read_binary(
    elements: list[Element], body: memoryview, order: ByteOrder, context: LoadContext
) -> list[Table]:
    tables, start = [], 0
    for element in elements:
        row_size = _row_starts(element, 1, body, start, order, context)[1] - start
        end = start + element.count * row_size
        table = _fixed_size_table(element, body[start:end], order) if end <= len(body) else None
        if table is None:
            row_starts, end = _row_starts(element, element.count, body, start, order, context)
            table = _variable_size_table(element, body, row_starts, order)
        tables.append(table)
        start = end
    if bytes(body[start:]).strip(b"\0\r\n\x1a "):
        context.warn(f"it goes on for {len(body) - start:,} bytes after what its header counts.")
    return tables


def _fixed_size_table(element: Element, data: memoryview, order: ByteOrder) -> Table | None:
    """The usual case, which needs no walk: every list is as long as in the first row."""
    rest = np.frombuffer(data, np.uint8).reshape(element.count, -1)

    def take(kind: str, count: int = 1) -> Array:
        nonlocal rest
        dtype = np.dtype(kind).newbyteorder(order)
        cells, rest = np.hsplit(rest, [count * dtype.itemsize])
        return cells.view(dtype).astype(kind).ravel()

    table = {}
    for p in element.properties:
        if p.count_type is None:
            table[p.name] = Column(take(p.type))
        else:
            sizes = take(_unsigned(p.count_type))
            if (sizes != sizes[0]).any():
                return None
            table[p.name] = Column(take(p.type, int(sizes[0])), sizes.astype(np.int32))
    return table


def _variable_size_table(
    element: Element, body: memoryview, cursors: Array, order: ByteOrder
) -> Table:
    def cells(kind: str, offsets: Array) -> Array:
        dtype = np.dtype(kind).newbyteorder(order)
        at_every_byte = np.ndarray(max(len(body) - dtype.itemsize + 1, 0), dtype, body, strides=1)
        found: Array = at_every_byte[offsets].astype(kind)
        return found

    table = {}
    for p in element.properties:
        width = np.dtype(p.type).itemsize
        if p.count_type is None:
            table[p.name] = Column(cells(p.type, cursors))
            cursors += width
        else:
            sizes = cells(_unsigned(p.count_type), cursors).astype(np.int64)
            cursors += np.dtype(p.count_type).itemsize
            table[p.name] = Column(cells(p.type, _runs(cursors, sizes, width)), sizes)
            cursors += sizes * width
    return table


def _unsigned(count_type: str) -> str:
    """Read so, a negative count is merely one that the file is too short for."""
    return "u" + count_type.removeprefix("u")


def _row_starts(
    element: Element,
    rows: int,
    body: memoryview,
    start: int,
    order: ByteOrder,
    context: LoadContext,
) -> tuple[Array, int]:
    """Where each of the first `rows` starts, and where the last one ends."""
    lists, fixed = [], 0
    for p in element.properties:
        if p.count_type is None:
            fixed += np.dtype(p.type).itemsize
        else:
            count = struct.Struct(order + _UNSIGNED[np.dtype(p.count_type).itemsize])
            lists.append((fixed, count.unpack_from, count.size, np.dtype(p.type).itemsize))
            fixed = 0
    starts = array("q")
    try:
        for row in range(rows):
            starts.append(start)
            for before, unpack, count_width, width in lists:
                start += before + count_width + unpack(body, start + before)[0] * width
            start += fixed
            if not row & 0xFFFF:
                context.progress.read(start / len(body))
    except (struct.error, OverflowError) as error:
        raise _cut_short(element, context) from error
    if start > len(body):
        raise _cut_short(element, context)
    return np.array(starts), start


def _read_text(
    elements: list[Element], body: memoryview, lines_before: int, context: LoadContext
) -> list[Table]:
    values, lengths = _text_values(decode_text(bytes(body), context.path), lines_before, context)
    lines = np.flatnonzero(lengths)
    ends = np.cumsum(lengths)
    tables = []
    for element in elements:
        if len(lines) < element.count:
            raise _cut_short(element, context)
        rows, lines = lines[: element.count], lines[element.count :]
        cursors, row_ends = ends[rows] - lengths[rows], ends[rows]
        table: Table = {}
        for p in element.properties:
            if table and (cursors == row_ends).all() and element.name == "vertex":
                break  # declared, but never written
            needed = np.ones(len(rows))
            if p.count_type:
                needed += values.take(cursors, mode="clip")
            if (short := ~((needed >= 1) & (cursors + needed <= row_ends))).any():
                raise context.error(
                    f"line {lines_before + rows[short.argmax()] + 1}: this {element.name} has too "
                    "few numbers, so the file is cut short or its header counts wrongly"
                )
            if p.count_type:
                sizes = needed.astype(np.int64) - 1
                table[p.name] = Column(values[_runs(cursors + 1, sizes, 1)], sizes)
            else:
                table[p.name] = Column(values[cursors])
            cursors += needed.astype(np.int64)
        tables.append(table)
    if len(lines):
        context.warn(f"it goes on for {len(lines):,} lines after what its header counts.")
    return tables


def _text_values(text: str, lines_before: int, context: LoadContext) -> tuple[Array, Array]:
    """All the numbers in a row, and how many each line has."""
    values, lengths = [np.empty(0)], [np.empty(0, np.int32)]
    for block, fraction in blocks_of_lines(text, context):
        lines = block.removesuffix("\n").split("\n")
        lengths.append(np.array([len(line.split()) for line in lines], np.int32))
        try:
            values.append(numbers(block.split()))
        except NotANumberError as error:
            line = lines_before + np.searchsorted(np.cumsum(lengths[-1]), error.place, "right") + 1
            raise context.error(f"line {line}: {quoted(error.word)} is not a number") from error
        lines_before += len(lines)
        context.progress.read(0.9 * fraction)
    return np.concatenate(values), np.concatenate(lengths)


def _runs(starts: Array, sizes: Array, step: int) -> Array:
    """The places of all the lists' items, one list after another."""
    before = (np.cumsum(sizes) - sizes) * step
    places: Array = np.repeat(starts - before, sizes) + np.arange(0, sizes.sum() * step, step)
    return places


def _cut_short(element: Element, context: LoadContext) -> InputError:
    return context.error(
        f"it is cut short: its header promises {element.count:,} of {quoted(element.name)}, "
        "more than it holds"
    )
