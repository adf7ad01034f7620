"""Collada's skins and morphs."""

from collections.abc import Callable
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.collada.document import Document
from es_lighting.formats.collada.geometry import Faces
from es_lighting.formats.collada.tree import Tree
from es_lighting.formats.models.context import quoted
from es_lighting.formats.models.corners import Influences, Joint, empty_morphs
from es_lighting.formats.models.primitive import Primitive
from es_lighting.formats.models.skins import check_joint_count
from es_lighting.meshes.arrays import Array


def read_skin(
    document: Document, tree: Tree, skin: Element, instance: Element, node: int
) -> tuple[Influences, list[Joint]]:
    """The last joint is the bind shape itself, which a file calls -1."""
    context, sources = document.context, document.sources(skin.find("joints"))
    shape = skin.find("bind_shape_matrix")
    bind_shape = np.eye(4) if shape is None else document.exactly(16, shape).reshape(4, 4)
    names, binds = document.names(sources.get("JOINT")), sources.get("INV_BIND_MATRIX")
    check_joint_count(len(names), context)
    values = np.empty(0) if binds is None else document.rows(binds).ravel()
    if len(values) < 16 * len(names):
        raise context.error("a skin has fewer inverse bind matrices than joints")
    tops = (document.find("node", each.text) for each in instance.iterfind("skeleton"))
    skeletons = [each for each in tops if each is not None]
    unmoved, joints = Joint(node, bind_shape), []
    for name, inverse_bind in zip(names, values[: 16 * len(names)].reshape(-1, 4, 4), strict=True):
        if (found := tree.joint(name, skeletons, node)) is None:
            context.warn(f"the joint {quoted(name)} is missing, so its vertices stay at rest.")
        joints.append(unmoved if found is None else Joint(found, inverse_bind @ bind_shape))
    return _influences(document, skin, len(joints)), [*joints, unmoved]


def _influences(document: Document, skin: Element, joint_count: int) -> Influences:
    inputs = {each.get("semantic"): each for each in skin.iterfind("vertex_weights/input")}
    offsets = {name: document.count(each, "offset", 0) for name, each in inputs.items()}
    counts, pairs = (
        document.integers(skin.findtext(f"vertex_weights/{t}")) for t in ("vcount", "v")
    )
    if not len(pairs):
        return Influences(pairs, pairs, pairs)
    if {"JOINT", "WEIGHT"} <= inputs.keys() and (counts >= 0).all():
        stride = max(offsets.values()) + 1
        weights = document.rows(document.require("source", inputs["WEIGHT"].get("source"))).ravel()
        joints, places = (pairs[offsets[name] :: stride] for name in ("JOINT", "WEIGHT"))
        if (
            len(pairs) == stride * int(counts.sum())
            and ((joints >= -1) & (joints < joint_count)).all()
            and ((places >= 0) & (places < len(weights))).all()
        ):
            positions = np.arange(len(counts)).repeat(counts)
            return Influences(positions, joints % (joint_count + 1), weights[places])
    raise document.context.error("a skin's <vertex_weights> do not match its joints and weights")


def morphed(
    document: Document,
    morph: Element,
    base: Primitive,
    sources: Array,
    corners: Array,
    faces_of: Callable[[Element], list[Faces]],
) -> tuple[Primitive, Element | None]:
    """With its targets, and the source of their weights. The arrays have a row for each vertex."""
    context, inputs = document.context, document.sources(morph.find("targets"))
    names, weights = document.names(inputs.get("MORPH_TARGET")), inputs.get("MORPH_WEIGHT")
    if not names:
        return base, None
    if weights is None or document.rows(weights).size != len(names):
        raise context.error("a morph needs one weight for each of its targets")
    is_relative = morph.get("method") == "RELATIVE"
    positions, normals = (empty_morphs(len(sources), len(names), context) for _ in range(2))
    for at, name in enumerate(names):
        if (target := document.follow("geometry", name)) is None:
            continue
        given = target.find("mesh/vertices/input[@semantic='POSITION']")
        rows = document.rows(
            document.require("source", None if given is None else given.get("source"))
        )
        if len(rows) <= sources.max() or rows.shape[1] < 3:
            raise context.error(f"the morph target {quoted(name)} has too few positions")
        positions[:, at] = rows[sources, :3] - (0 if is_relative else base.positions)
        own = [
            each.inputs["NORMAL"][0].by_corner(3)
            for each in faces_of(target)
            if "NORMAL" in each.inputs
        ]
        if base.normals is not None and sum(map(len, own)) > corners.max():
            normals[:, at] = np.concatenate(own)[corners] - (0 if is_relative else base.normals)
    return replace(
        base,
        morph_positions=positions.reshape(len(sources), -1),
        morph_normals=normals.reshape(len(sources), -1) if normals.any() else None,
    ), weights
