"""What a Collada node shows: geometry, bound to materials, and perhaps morphed and skinned."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.collada.controllers import morphed, read_skin
from es_lighting.formats.collada.document import Document
from es_lighting.formats.collada.geometry import Faces, read_faces
from es_lighting.formats.collada.materials import is_double_sided, read_material
from es_lighting.formats.collada.tree import Tree
from es_lighting.formats.models.corners import weld_corners, with_skin
from es_lighting.formats.models.primitive import UV_SETS, Appearance, Primitive
from es_lighting.formats.models.texture_slots import choose_uv_sets
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Doubles

_WIDTHS = {"normals": 3, "colors": 3, "uvs": 2, "uvs2": 2}


class _Binding(NamedTuple):
    symbol: str
    material: str
    uv_sets: tuple[tuple[str, str], ...]  # a texture's `texcoord`, and the mesh's `set`


class _Use(NamedTuple):
    geometry: Element
    bindings: tuple[_Binding, ...]


class Meshes:
    def __init__(self, document: Document, tree: Tree) -> None:
        self._document, self._tree = document, tree
        self._faces = cache(lambda geometry: read_faces(document, geometry))
        self._material = cache(lambda material: read_material(document, material))
        self._is_double_sided = cache(is_double_sided)
        self._double_sided = cache(lambda appearance: appearance.with_keys(double_sided=True))
        self._plain, self._triangle_count = Appearance(), 0
        self.primitives: list[Primitive] = []
        self.weights: dict[int, Doubles] = {}
        self.morphs: dict[Element, list[int]] = {}  # the nodes of each source of weights

        # A node's geometries make one mesh: SketchUp keeps the backs of faces in a second one.
        static: dict[tuple[_Use, ...], list[int]] = {}
        for element, nodes in tree.copies.items():
            uses = tuple(
                _Use(geometry, _bindings(each))
                for each in element.iterfind("instance_geometry")
                if (geometry := document.follow("geometry", each.get("url"))) is not None
            )
            static.setdefault(uses, []).extend(nodes)
            for each in element.iterfind("instance_controller"):
                for node in nodes:
                    self._add_controlled(each, node)
        for uses, nodes in static.items():
            if built := self._build(uses):
                self.primitives.append(replace(built[0], nodes=np.array(nodes)))

    def _add_controlled(self, instance: Element, node: int) -> None:
        document, url = self._document, instance.get("url")
        stack: dict[str, Element] = {}
        while (controller := document.find("controller", url)) is not None:
            kind = next((e for e in controller if e.tag in {"skin", "morph"} - stack.keys()), None)
            if kind is None:
                break
            stack[kind.tag], url = kind, kind.get("source")
        if (geometry := document.follow("geometry", url)) is None:
            return
        if not (built := self._build((_Use(geometry, _bindings(instance)),))):
            return
        primitive, sources, corners = built
        if (morph := stack.get("morph")) is not None:
            primitive, weights = morphed(document, morph, primitive, sources, corners, self._faces)
            if weights is not None:
                self.weights[node] = document.rows(weights).ravel()
                self.morphs.setdefault(weights, []).append(node)
        if (skin := stack.get("skin")) is not None:
            influences, joints = read_skin(document, self._tree, skin, instance, node)
            primitive = with_skin(primitive, sources, influences, joints, document.context)
        self.primitives.append(replace(primitive, nodes=np.array([node])))

    def _build(self, uses: tuple[_Use, ...]) -> tuple[Primitive, Array, Array] | None:
        """With each vertex's position in the file, and one of its corners."""
        if not (pieces := [(use, each) for use in uses for each in self._faces(use.geometry)]):
            return None
        counts = [len(faces.triangles) for _, faces in pieces]
        self._triangle_count += sum(counts)
        self._document.context.check_triangle_count(self._triangle_count)
        tables: dict[int, tuple[int, Array]] = {}  # of positions, each with where it starts
        corners, triangles, position_count, corner_count = [], [], 0, 0
        for _, faces in pieces:
            rows = faces.positions.rows
            if id(rows) not in tables:
                tables[id(rows)] = position_count, rows
                position_count += len(rows)
            corners.append(faces.positions.indices + tables[id(rows)][0])
            triangles.append(faces.triangles + corner_count)
            corner_count += len(corners[-1])

        appearances, data = zip(*(self._bound(*each) for each in pieces), strict=True)
        by_corner = {
            name: np.concatenate(
                [
                    own[name] if name in own else np.full((len(c), width), name == "colors", "f4")
                    for own, c in zip(data, corners, strict=True)
                ]
            )
            for name, width in _WIDTHS.items()
            if any(name in own for own in data)
        }
        parts = [rows[:, :3] for _, rows in tables.values()]
        positions = parts[0] if len(parts) == 1 else np.concatenate(parts)
        sources = np.concatenate(corners)
        primitive, first = weld_corners(positions, sources, np.concatenate(triangles), by_corner)
        places = {each: at for at, each in enumerate(dict.fromkeys(appearances))}
        chosen = np.repeat([places[each] for each in appearances], counts)
        primitive = replace(primitive, appearances=tuple(places), appearance_of_triangle=chosen)
        return primitive, sources[first], first

    def _bound(self, use: _Use, faces: Faces) -> tuple[Appearance, dict[str, Array]]:
        """Their appearance, and the attributes of their corners."""
        document, context = self._document, self._document.context
        binding = next((each for each in use.bindings if each.symbol == faces.symbol), None)
        if binding is None and len(use.bindings) == 1:  # exporters misspell or omit the symbol
            binding = use.bindings[0]
        find = document.follow if binding else document.find
        element = find("material", binding.material if binding else faces.symbol)
        material = None if element is None else self._material(element)

        sets = faces.inputs.get("TEXCOORD", [])
        numbered = {each.uv_set or str(at): at for at, each in reversed(list(enumerate(sets)))}
        named = {k: numbered.get(v, 0) for k, v in (binding.uv_sets if binding else ())}
        kept, uv_sets = choose_uv_sets(material.uv_names if material else (), named, context)
        inputs = {name: sets[at] for name, at in zip(UV_SETS, kept, strict=False) if sets}
        for name, semantic in (("normals", "NORMAL"), ("colors", "COLOR")):
            if semantic in faces.inputs:
                inputs[name] = faces.inputs[semantic][0]
        appearance = material.appearance(uv_sets, context) if material else self._plain
        if self._is_double_sided(use.geometry):
            appearance = self._double_sided(appearance)
        return appearance, {name: each.by_corner(_WIDTHS[name]) for name, each in inputs.items()}


def _bindings(instance: Element) -> tuple[_Binding, ...]:
    return tuple(
        _Binding(
            each.get("symbol", ""),
            each.get("target", ""),
            tuple(
                (bound.get("semantic", ""), bound.get("input_set", ""))
                for bound in each.iterfind("bind_vertex_input")
            ),
        )
        for each in instance.iterfind("bind_material/technique_common/instance_material")
    )
