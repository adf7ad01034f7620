"""The nodes of a Collada scene, with every `instance_node` expanded."""

from functools import cache
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.collada.document import Document
from es_lighting.formats.collada.transforms import SIZES, matrices_of
from es_lighting.formats.models.node_tree import check_node_count, make_nodes
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.nodes import Nodes

_TO_Y_UP = {
    "Z_UP": [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
    "X_UP": [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
}


class Tree:
    """Node 0 is the scene itself, which stands the model up and scales it to metres."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self.elements, self.parents = [self._scene()], [-1]
        self.copies: dict[Element, list[int]] = {}
        self._scopes = [0]  # the top of the instance that each node is in
        self._in_scope: dict[tuple[int, Element], int] = {}
        self._names_below = cache(_names_below)
        children, depths = cache(self._children), [0]
        for at, element in enumerate(self.elements):
            self.copies.setdefault(element, []).append(at)
            self._in_scope[self._scopes[at], element] = at
            if depths[at] > len(self.copies):
                raise document.context.error("a node is an instance of itself")
            for child, is_instance in children(element):
                self._scopes.append(len(self.elements) if is_instance else self._scopes[at])
                self.elements.append(child)
                self.parents.append(at)
                depths.append(depths[at] + 1)
            check_node_count(len(self.elements), document.context)

    def nodes(self, weights: dict[int, Doubles]) -> Nodes:
        document, root = self._document, np.eye(4)
        up = (document.root.findtext("asset/up_axis") or "").strip().upper()
        root[:3, :3] = document.metres * np.array(_TO_Y_UP.get(up, np.eye(3)))
        matrices, visible = {0: root}, np.ones(len(self.elements), bool)
        for element, copies in self.copies.items():
            if any(each.tag in SIZES for each in element):
                matrices |= dict.fromkeys(copies, self.local_matrices(element, {})[0])
            visible[copies] = document.value(element, "extra/technique/visibility", 1) != 0
        names = [
            "root",
            *(e.get("name") or e.get("id") or e.get("sid", "") for e in self.elements[1:]),
        ]
        return make_nodes(document.context, names, self.parents, None, matrices, visible, weights)

    def local_matrices(self, node: Element, animated: dict[Element, Doubles]) -> Doubles:
        """(times, 4, 4). `animated` has other values over time for some of its transforms."""
        product = np.eye(4)[None]
        for each in node:
            if each.tag in SIZES:
                values = animated.get(each)
                if values is None:
                    values = self._document.exactly(SIZES[each.tag], each)[None]
                product = product @ matrices_of(each.tag, values)
        return product

    def joint(self, name: str, skeletons: list[Element], user: int) -> int | None:
        """The node that a skin calls so: in its skeletons first, and in the same instance."""
        for top in [*skeletons, self.elements[self._scopes[user]], self._document.root]:
            found = self._names_below(top).get(name)
            if found is not None and found in self.copies:
                return self._in_scope.get((self._scopes[user], found), self.copies[found][0])
        return None

    def _scene(self) -> Element:
        document = self._document
        instance = document.root.find("scene/instance_visual_scene")
        scene = None if instance is None else document.find("visual_scene", instance.get("url"))
        if scene is None:
            scene = document.root.find("library_visual_scenes/visual_scene")
        if scene is None:  # a library of meshes
            scene = Element("visual_scene")
            for each in document.root.iterfind("library_geometries/geometry"):
                scene.append(Element("instance_geometry", url=each.get("id", "")))
        return scene

    def _children(self, element: Element) -> list[tuple[Element, bool]]:
        instances = element.iterfind("instance_node")
        found = (self._document.follow("node", each.get("url")) for each in instances)
        own = [(each, False) for each in element.iterfind("node")]
        return own + [(each, True) for each in found if each is not None]


def _names_below(top: Element) -> dict[str | None, Element]:
    """The specification asks for a sid, and exporters also use ids and names."""
    nodes = list(top.iter("node"))[::-1]
    return {each.get(key): each for key in ("name", "id", "sid") for each in nodes}
