"""3MF: the core specification, with the materials and production extensions."""

from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.corners import weld_corners
from es_lighting.formats.models.node_tree import check_node_count, make_nodes
from es_lighting.formats.models.primitive import Asset, Primitive, check_indices
from es_lighting.formats.models.xml_tree import Table, numbers_in
from es_lighting.formats.three_mf.package import Package, Resource
from es_lighting.formats.three_mf.properties import Properties
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene import limits

_Z_UP = np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])
_NOT_DRAWN = {
    "mesh/beamlattice": "beam lattices",
    "booleanshape": "boolean operations",
    "displacementmesh": "displacement",
    "levelset": "level sets",
}
_SLICERS_PAINT = {"paint_color", "slic3rpe:mmu_segmentation"}


def read(data: bytes, context: LoadContext) -> Asset:
    package = Package(data, context)
    names, parents, matrices = ["root"], [-1], {0: _Z_UP}
    shown: dict[Element, tuple[Resource, list[int]]] = {}
    items = package.model(package.root_part).iterfind("build/item")
    waiting = [(package.root_part, item, 0, 1) for item in items]
    for part, reference, parent, depth in waiting:
        found = _object(package, part, reference)
        if parent and found.element.get("type") == "other":  # such as a slicer's modifier
            context.skipped.add("parts that are not printed")
            continue
        node = len(names)
        names.append(found.element.get("name", ""))
        parents.append(parent)
        if transform := reference.get("transform", "").strip():
            matrices[node] = _matrix(transform, context)
        shown.setdefault(found.element, (found, []))[1].append(node)
        if depth > len(shown):
            raise context.error("an object is a component of itself")
        inner = [*found.element.iterfind("components/*"), *found.element.iterfind("booleanshape")]
        waiting += [(found.part, each, node, depth + 1) for each in inner]
        check_node_count(len(waiting), context)

    properties = Properties(package)
    primitives = [
        replace(each, nodes=np.array(nodes))
        for found, nodes in shown.values()
        if (each := _primitive(found, properties, context))
    ]
    return Asset(primitives, make_nodes(context, names, parents, matrices=matrices))


def _object(package: Package, part: str, reference: Element) -> Resource:
    """The production extension's `path` puts it in another part."""
    part = next((path for key, path in reference.items() if key.endswith(":path") and path), part)
    found = package.resource(part, number := reference.get("objectid", ""))
    if found is None or found.element.tag != "object":
        raise package.context.error(f"{quoted(part)} has no object {quoted(number)}")
    return found


def _matrix(text: str, context: LoadContext) -> Doubles:
    values = numbers_in(text, context)
    if len(values) != 12:
        raise context.error(f"a transform has {len(values):,} numbers, and needs 12")
    return np.vstack([values.reshape(4, 3).T, [0, 0, 0, 1]])


def _primitive(found: Resource, properties: Properties, context: LoadContext) -> Primitive | None:
    element = found.element
    context.skipped.update(v for path, v in _NOT_DRAWN.items() if element.find(path) is not None)
    vertices, faces = element.find("*/vertices"), element.find("*/triangles")
    if not (isinstance(vertices, Table) and isinstance(faces, Table) and faces.row_count):
        return None
    if faces.names & _SLICERS_PAINT:
        context.skipped.add("slicer's painted colours")
    positions, indices = vertices.columns(*"xyz"), faces.columns("v1", "v2", "v3")
    if not (np.abs(indices) < limits.MAGNITUDE).all():
        raise context.error("a triangle lacks one of v1, v2 and v3")
    check_indices(indices, len(positions), context)
    triangles = indices.astype(np.int32)
    if "p1" not in faces.names and "pid" not in element.attrib:
        return Primitive(positions, triangles)

    appearances, chosen, by_corner = properties.of_triangles(found, faces)
    primitive = Primitive(positions, triangles)
    if by_corner:
        places = np.arange(triangles.size).reshape(-1, 3)
        primitive, _ = weld_corners(positions, triangles.ravel(), places, by_corner)
    return replace(primitive, appearances=appearances, appearance_of_triangle=chosen)
