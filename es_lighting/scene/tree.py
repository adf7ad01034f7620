"""The tree of a scene's objects, from their `name` and `parent` keys."""

from collections.abc import Sequence

import numpy as np

from es_lighting.errors import InputError
from es_lighting.scene import limits
from es_lighting.scene.hierarchy import NO_PARENT, CycleError, Hierarchy
from es_lighting.scene.tables import offer, quote
from es_lighting.scene.types import Object

_MAX_NAMED = 12  # members of a cycle


class ObjectTree:
    def __init__(self, objects: Sequence[Object]) -> None:
        self._objects, self._index = objects, dict[str, int]()
        for at, obj in enumerate(objects):
            if obj.name is not None and self._index.setdefault(obj.name, at) != at:
                raise InputError(
                    f"objects[{at}].name: objects[{self._index[obj.name]}] is called "
                    f"{quote(obj.name)} too. Give each a name of its own."
                )
        parents = np.full(len(objects), NO_PARENT)
        self.parent_nodes: dict[int, str] = {}  # of the objects that hang from a model's node
        for at, obj in enumerate(objects):
            if obj.parent is not None:
                parents[at], node = self.find(obj.parent, f"objects[{at}].parent")
                if node is not None:
                    self.parent_nodes[at] = node
        try:
            self.hierarchy = Hierarchy(parents)
        except CycleError as cycle:
            raise self._cycle_error(cycle.members) from None
        if (depth := self.hierarchy.depth) > limits.DEPTH:
            raise InputError(
                f"objects: they are nested {depth:,} deep, and the limit is {limits.DEPTH:,}. "
                "Give them fewer parents."
            )

    def find(self, parent: str, place: str) -> tuple[int, str | None]:
        """The object that "NAME" or "NAME/NODE" names, and the node's name."""
        name, slash, node = parent.partition("/")
        if name not in self._index:
            cure = offer(name, self._index) if self._index else "Give the parent a name."
            raise InputError(f"{place}: there is no object {quote(name)}. {cure}")
        if slash and self._objects[self._index[name]].model is None:
            raise InputError(
                f"{place}: {quote(name)} has no model, and so no nodes. Write {quote(name)} alone."
            )
        return self._index[name], node if slash else None

    def _cycle_error(self, members: list[int]) -> InputError:
        names = [quote(self._objects[at].name) for at in members[:_MAX_NAMED]]
        names += [f"{len(members) - _MAX_NAMED:,} more"] * (len(members) > _MAX_NAMED)
        return InputError(
            f"objects[{members[0]}].parent: the parents go round in a circle: "
            f"{' → '.join([*names, names[0]])}. Take the parent from one of them."
        )
