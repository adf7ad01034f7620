"""The faces of a Collada mesh, cut into triangles."""

from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.collada.document import Document
from es_lighting.formats.models.primitive import check_indices, triangulate_polygons
from es_lighting.meshes.arrays import Array

_FACES = ("triangles", "polylist", "polygons", "trifans", "tristrips")
_NOT_MESHES = {"spline": "curves", "brep": "curved surfaces", "convex_mesh": "convex hulls"}
_MAX_CORNERS_WITH_HOLES = 10_000  # cutting them takes quadratic time


@dataclass(frozen=True, eq=False)
class Input:
    rows: Array
    indices: Array  # for each corner
    uv_set: str | None = None

    def by_corner(self, width: int) -> Array:
        """An index of -1, which exporters write for a face without the attribute, gives zeros."""
        rows = np.zeros((len(self.indices), width), np.float32)
        rows[:, : self.rows.shape[1]] = self.rows.take(self.indices, axis=0)[:, :width]
        rows[self.indices < 0] = 0
        return rows


@dataclass(frozen=True, eq=False)
class Faces:
    """Those that share a material."""

    symbol: str
    inputs: dict[str, list[Input]]  # by semantic
    triangles: Array  # as places among the corners

    @property
    def positions(self) -> Input:
        return self.inputs["POSITION"][0]


def read_faces(document: Document, geometry: Element) -> list[Faces]:
    skipped, found = document.context.skipped, []
    skipped.update(_NOT_MESHES[each.tag] for each in geometry if each.tag in _NOT_MESHES)
    by_vertex = geometry.findall("mesh/vertices/input")
    for element in geometry.iterfind("mesh/*"):
        if element.tag in ("lines", "linestrips"):
            skipped.add("lines")
        elif element.tag in _FACES and (faces := _faces(document, by_vertex, element)):
            found.append(faces)
    return found


def _faces(document: Document, by_vertex: list[Element], element: Element) -> Faces | None:
    context = document.context
    stride = 1 + max((document.count(e, "offset", 0) for e in element.iter("input")), default=0)
    rings = [each for each in element.iter() if each.tag in ("p", "h")]
    texts = [each.text or "" for each in rings]
    if not len(indices := document.integers(" ".join(texts))):
        return None
    if len(indices) % (3 * stride if element.tag == "triangles" else stride):
        raise context.error(f"the indices of a <{element.tag}> are cut short")
    inputs = _inputs(document, by_vertex, element, indices.reshape(-1, stride))
    if "POSITION" not in inputs or inputs["POSITION"][0].rows.shape[1] < 3:
        raise context.error(f"a <{element.tag}> has no positions in three dimensions")
    corners, positions = inputs["POSITION"][0].indices, inputs["POSITION"][0].rows[:, :3]

    if element.tag == "triangles":
        triangles = np.arange(len(corners), dtype=np.int32).reshape(-1, 3)
        return Faces(element.get("material", ""), inputs, triangles)
    if element.tag == "polylist":
        sizes = document.integers(element.findtext("vcount"))
    else:
        sizes = np.array([len(text.split()) // stride for text in texts])
    if sizes.sum() != len(corners) or sizes.min() < 0:
        raise context.error(f"the indices of a <{element.tag}> do not match its counts")

    if element.tag in ("trifans", "tristrips"):
        triangles = _fans_or_strips(sizes, is_strip=element.tag == "tristrips")
    elif element.tag == "polygons" and element.find("ph/h") is not None:
        is_hole = np.array([each.tag == "h" for each in rings])
        triangles = np.concatenate(list(_with_holes(document, positions, corners, sizes, is_hole)))
    else:
        triangles, _ = triangulate_polygons(positions, corners, sizes, context)
    return Faces(element.get("material", ""), inputs, triangles) if len(triangles) else None


def _inputs(
    document: Document, by_vertex: list[Element], element: Element, indices: Array
) -> dict[str, list[Input]]:
    inputs: dict[str, list[Input]] = {}
    for shared in element.iterfind("input"):
        column = indices[:, document.count(shared, "offset", 0)]
        is_vertex = shared.get("semantic") == "VERTEX"
        for each in by_vertex if is_vertex else [shared]:
            semantic = each.get("semantic", "")
            if semantic == "POSITION":
                rows = document.rows(document.require("source", each.get("source")))
                check_indices(column, len(rows), document.context)
            elif semantic in ("NORMAL", "TEXCOORD", "COLOR"):
                source = document.follow("source", each.get("source"))
                if source is None or not len(rows := document.rows(source)):
                    continue
                check_indices(column[column != -1], len(rows), document.context)
            else:
                continue
            inputs.setdefault(semantic, []).append(Input(rows, column, each.get("set")))
    return inputs


def _fans_or_strips(sizes: Array, *, is_strip: bool) -> Array:
    counts = np.maximum(sizes - 2, 0)
    first = np.repeat(np.cumsum(sizes) - sizes, counts)
    step = np.arange(len(first)) - np.repeat(np.cumsum(counts) - counts, counts)
    odd = step % 2
    places = [step + odd, step + 1 - odd] if is_strip else [0 * step, step + 1]
    return np.asarray(first[:, None] + np.stack([*places, step + 2], axis=1))


def _with_holes(
    document: Document, positions: Array, corners: Array, sizes: Array, is_hole: Array
) -> Iterator[Array]:
    """A hole's ring follows that of its polygon."""
    from mapbox_earcut import triangulate_float64

    context, ends = document.context, np.cumsum(sizes)
    is_whole = ~is_hole & ~np.append(is_hole[1:], False)
    if len(places := np.flatnonzero(is_whole.repeat(sizes))):
        yield places[triangulate_polygons(positions, corners[places], sizes[is_whole], context)[0]]
    yield np.empty((0, 3), np.intp)
    outlines = np.flatnonzero(~is_hole)
    for first, last in zip(outlines, [*outlines[1:], len(sizes)], strict=False):
        if is_whole[first] or sizes[first] < 3:
            continue
        start = ends[first] - sizes[first]
        points = np.nan_to_num(positions[corners[start : ends[last - 1]]])
        if len(points) > _MAX_CORNERS_WITH_HOLES:
            raise context.error(
                f"a polygon with holes has over {_MAX_CORNERS_WITH_HOLES:,} corners",
                "Export it as triangles.",
            )
        outline = points[: sizes[first]] - points[0]
        normal = np.cross(outline[:-1], outline[1:]).sum(axis=0)
        flat = np.ascontiguousarray(np.delete(points, np.abs(normal).argmax(), axis=1))
        rings = np.unique(ends[first:last] - start).astype(np.uint32)
        cut = triangulate_float64(flat, rings).reshape(-1, 3).astype(np.intp)
        a, b, c = points[cut.T]
        yield start + np.where((np.cross(b - a, c - a) @ normal < 0)[:, None], cut[:, ::-1], cut)
