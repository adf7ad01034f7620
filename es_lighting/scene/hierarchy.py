"""A forest of parents and children, through which transforms and flags are inherited."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.meshes.mesh import Doubles

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
NO_PARENT = -1


class CycleError(ValueError):
    def __init__(self, members: list[int]) -> None:
        super().__init__("the parents form a cycle")
        self.members = members  # each followed by its parent


class Hierarchy:
    """Works by pointer jumping: each round doubles how far up every node has looked.

    So a chain 10,000 deep takes 14 array operations, and no recursion.
    """

    def __init__(self, parents: Indices) -> None:
        self.parents = parents
        self._rounds: list[tuple[Indices, Indices]] = []
        ancestors = parents.copy()
        while len(unfinished := np.flatnonzero(ancestors != NO_PARENT)):
            if len(self._rounds) > len(parents).bit_length():
                raise CycleError(self._cycle_through(int(ancestors[unfinished[0]])))
            self._rounds.append((unfinished, ancestors[unfinished]))
            ancestors[unfinished] = ancestors[ancestors[unfinished]]

    @property
    def is_flat(self) -> bool:
        return not self._rounds

    @property
    def depth(self) -> int:
        """How many nodes the longest chain has."""
        return int(self._accumulate(np.ones(len(self.parents), np.intp), np.add).max(initial=0))

    def world_matrices(self, local: Doubles) -> Doubles:
        """(..., nodes, 4, 4): each node's matrix, after those of its ancestors."""
        world = local.copy()
        for nodes, ancestors in self._rounds:
            world[..., nodes, :, :] = world[..., ancestors, :, :] @ world[..., nodes, :, :]
        return world

    def with_descendants(self, marked: Mask) -> Mask:
        return self._accumulate(marked, np.logical_or)

    def nearest_marked(self, marked: Mask) -> Indices:
        """For each node, itself or its nearest ancestor that is marked; or else NO_PARENT."""
        own = np.where(marked, np.arange(len(marked)), NO_PARENT)
        return self._accumulate(own, lambda above, own: np.where(own == NO_PARENT, above, own))

    def _accumulate(self, values: NDArray[Any], combine: Any) -> NDArray[Any]:
        values = values.copy()
        for nodes, ancestors in self._rounds:
            values[nodes] = combine(values[ancestors], values[nodes])
        return values

    def _cycle_through(self, start: int) -> list[int]:
        members = [start]
        while (parent := int(self.parents[members[-1]])) != start:
            members.append(parent)
        first = members.index(min(members))
        return members[first:] + members[:first]
