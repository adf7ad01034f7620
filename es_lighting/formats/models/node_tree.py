"""Makes a model's checked `Nodes` from what a reader found."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from es_lighting.formats.models.context import LoadContext
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene import limits
from es_lighting.scene.hierarchy import NO_PARENT, CycleError, Hierarchy
from es_lighting.scene.nodes import Nodes
from es_lighting.scene.transforms import decompose

_LARGEST = 1e100  # in a matrix; taking one apart squares its numbers


def make_nodes(
    context: LoadContext,
    names: Sequence[str],
    parents: ArrayLike,
    trs: tuple[Doubles, Doubles, Doubles] | None = None,
    matrices: dict[int, Doubles] | None = None,
    visible: ArrayLike | None = None,
    weights: dict[int, Doubles] | None = None,
) -> Nodes:
    """`parents` has -1 for a root. `trs` are translations, quaternions and scales.

    A node in `matrices` has that 4×4 matrix instead.
    """
    count = len(names)
    check_node_count(count, context)
    parents = np.array(parents, np.intp).reshape(count)
    if (is_unknown := (parents < NO_PARENT) | (parents >= count)).any():
        raise context.error(f"the parent of node {np.argmax(is_unknown)} is missing")
    try:
        hierarchy = Hierarchy(parents)
    except CycleError as cycle:
        raise context.error(f"the parents of node {cycle.members[0]} go round in a loop") from None
    if hierarchy.depth > limits.DEPTH:
        raise context.error(
            f"its nodes are nested {hierarchy.depth:,} deep, over the limit of {limits.DEPTH:,}",
            "Flatten the hierarchy.",
        )
    at_rest = np.zeros((count, 3)), np.tile([0.0, 0, 0, 1], (count, 1)), np.ones((count, 3))
    translations, rotations, scales = (np.array(each, np.float64) for each in trs or at_rest)
    given, shears = np.reshape(list((matrices or {}).values()), (-1, 4, 4)), None
    is_finite = np.array(np.isfinite(np.hstack([translations, rotations, scales])).all(axis=1))
    is_finite[which := list(matrices or {})] = (np.abs(given) < _LARGEST).all(axis=(1, 2))
    if not is_finite.all():
        raise context.error(f"the transform of node {np.argmin(is_finite)} is NaN or infinite")
    is_zero = np.array(~rotations.any(axis=1))
    is_zero[which] = False
    if is_zero.any():
        context.warn(f"node {np.argmax(is_zero)} has a zero quaternion, taken as no rotation.")
        rotations[is_zero, 3] = 1
    for node, values in (weights or {}).items():
        if not (np.abs(values) <= limits.MAGNITUDE).all():
            raise context.error(f"a morph weight of node {node} is NaN or infinite")
    if which:
        shears = np.tile(np.eye(3), (count, 1, 1))
        translations[which], rotations[which], scales[which], shears[which] = decompose(given)
        shears = None if np.allclose(shears, np.eye(3), atol=1e-6) else shears
    shown = np.ones(count, bool) if visible is None else np.array(visible, bool)
    transforms = translations, rotations, scales
    return Nodes(unique_names(names, "node"), hierarchy, *transforms, shown, shears, weights or {})


def check_node_count(count: int, context: LoadContext) -> None:
    if count > limits.NODES:
        raise context.error(
            f"it has at least {count:,} nodes, over the limit of {limits.NODES:,}", "Join some."
        )


def unique_names(names: Sequence[str], kind: str) -> tuple[str, ...]:
    """An unnamed node 3 is "node3". A second "Arm" is "Arm.001", as in Blender."""
    taken, repeats, result = set(names), dict[str, int](), []
    for at, given in enumerate(names):
        name = stem = given or f"{kind}{at}"
        if given in repeats or (not given and name in taken):
            while name in taken:
                repeats[stem] = repeats.get(stem, 0) + 1
                name = f"{stem}.{repeats[stem]:03}"
        repeats.setdefault(stem, 0)
        taken.add(name)
        result.append(name)
    return tuple(result)
