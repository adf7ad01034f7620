"""The pose of a model's nodes, and the instances of its meshes that follow from that."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from es_lighting.errors import InputError
from es_lighting.meshes.arrays import used_vertices
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.animation import Clip
from es_lighting.scene.deformation import Deformation, MeshPose
from es_lighting.scene.hierarchy import Indices, Mask
from es_lighting.scene.model import Model, ModelMesh, Part
from es_lighting.scene.nodes import ROOT
from es_lighting.scene.tables import offer, quote
from es_lighting.scene.transforms import quaternion_of
from es_lighting.scene.types import Node, Object
from es_lighting.scene.values import triple

# Meshes made from a model's own, kept so that objects which need the same ones share them.
_derived: WeakKeyDictionary[Model, dict[object, tuple[ModelMesh, ...]]] = WeakKeyDictionary()


class Instance(NamedTuple):
    mesh: ModelMesh
    node: int
    deformation: Deformation | None = None


def clip_of(model: Model, obj: Object, place: str) -> Clip | None:
    if obj.animation is None:
        return None
    names = [clip.name for clip in model.clips]
    if obj.animation in names:
        return model.clips[names.index(str(obj.animation))]
    if str(obj.animation).isdecimal() and int(obj.animation) < len(names):
        return model.clips[int(obj.animation)]
    cure = offer(str(obj.animation), names) if names else "The model has none."
    raise InputError(f"{place}.animation: there is no clip {quote(obj.animation)}. {cure}")


def node_of(model: Model, name: str, place: str) -> int:
    if (node := model.nodes.index.get(name)) is None:
        cure = offer(name, model.nodes.names) if model.nodes.names else "The model has none."
        raise InputError(f"{place}: there is no node {quote(name)}. {cure}")
    return node


def structure_of(obj: Object) -> tuple[object, ...]:
    """Equal for objects whose models have the same instances, though in other poses."""
    return obj.animation, *((name, node.visible) for name, node in obj.nodes.items())


class ModelPoses:
    """Of several objects that have one model and the same `structure_of`."""

    def __init__(
        self, model: Model, objects: Sequence[Object], place: str, time: float, *, frozen: bool
    ) -> None:
        """With `frozen` there is one object, whose meshes are deformed here, once."""
        self._model, first = model, objects[0]
        self.clip = clip_of(model, first, place)
        self._changed = {name: node_of(model, name, f"{place}.nodes") for name in first.nodes}
        self.is_posed = bool(self.clip or self._changed)
        self.deformations: list[Deformation] = []
        self.update(objects, time)

        nodes = model.nodes
        hidden = ~nodes.visible
        for name, node in self._changed.items():
            if (visible := first.nodes[name].visible) is not None:
                hidden[node] = not visible
        self.hidden: Mask = np.append(nodes.hierarchy.with_descendants(hidden), False)
        self.instances: list[Instance] = []
        to_nodes = []
        for mesh in self._meshes():
            shown = ~self.hidden[mesh.nodes]
            self.instances += self._instances_of(mesh, mesh.nodes[shown], frozen)
            to_nodes.append(_to_nodes(mesh)[shown])
        self._to_nodes = np.concatenate(to_nodes)
        self._nodes = np.array([ROOT if e.mesh.skin else e.node for e in self.instances], np.intp)
        self.instances = [self._settled(each) for each in self.instances]

    def update(self, objects: Sequence[Object], time: float) -> None:
        nodes = self._model.nodes
        self._weights: dict[int, Doubles] = {}
        if not self.is_posed:
            self.matrices = nodes.saved_matrices[None]  # (1 or objects, nodes + 1, 4, 4)
            return
        saved = {
            "translation": nodes.translations,
            "rotation": nodes.rotations,
            "scale": nodes.scales,
        }
        pose = {path: np.tile(rows, (len(objects), 1, 1)) for path, rows in saved.items()}
        seconds = time + np.array([obj.time for obj in objects])
        for path, animated, values in self.clip.sample(seconds) if self.clip else ():
            if path == "weights":
                self._weights |= zip(animated.tolist(), values.swapaxes(0, 1), strict=True)
            else:
                pose[path][:, animated] = values
        for at, obj in enumerate(objects if self._changed else ()):
            for name, node in self._changed.items():
                for key, value in _given(obj.nodes[name]):
                    pose[key][at, node] = value
        self.matrices = nodes.model_matrices(*pose.values())
        for each in self.deformations:
            each.joint_matrices, each.morph_weights = self._mesh_poses(each.mesh, each.node)

    def instance_matrices(self) -> Doubles:
        """(1 or objects, instances, 4, 4): from each mesh to its model."""
        return self.matrices[:, self._nodes] @ self._to_nodes

    def mesh_in_node(self, instance: int) -> tuple[int, Doubles]:
        return int(self._nodes[instance]), self._to_nodes[instance]

    def _meshes(self) -> Iterator[ModelMesh]:
        for mesh in self._model.meshes:
            if self._changed and mesh.parts[0].mesh.node_ids is not None:
                key = id(mesh), frozenset(self._changed.values())
                if key not in (known := _derived.setdefault(self._model, {})):
                    known[key] = tuple(_separated(self._model, mesh, key[1]))
                yield from known[key]
            else:
                yield mesh

    def _instances_of(self, mesh: ModelMesh, nodes: Indices, frozen: bool) -> Iterator[Instance]:
        may_deform = not frozen and bool(mesh.skin or mesh.morph_targets)
        for node in nodes.tolist():
            deformation = None
            if may_deform and self._deforms(mesh, node):
                deformation = Deformation(mesh, node, *self._mesh_poses(mesh, node))
                self.deformations.append(deformation)
            yield Instance(mesh, node, deformation)

    def _deforms(self, mesh: ModelMesh, node: int) -> bool:
        """Whether the clip or the object's `nodes` can take it out of its saved shape."""
        if mesh.morph_targets and node in self._weights:
            return True
        if mesh.skin is None:
            return False
        moved = np.zeros(len(self._model.nodes.names), bool)
        moved[list(self._changed.values())] = True
        moved[[channel.node for channel in self.clip.channels] if self.clip else []] = True
        return bool(self._model.nodes.hierarchy.with_descendants(moved)[mesh.skin.joints].any())

    def _settled(self, instance: Instance) -> Instance:
        """A mesh that could be deformed, but keeps one pose, becomes a rigid mesh in that pose."""
        mesh, node, deformation = instance
        if deformation or not (mesh.skin or mesh.morph_targets):
            return instance
        joints, weights = self._mesh_poses(mesh, node)
        pose = MeshPose(None if joints is None else joints[0], weights[0])
        if self._deforms(mesh, node):
            return Instance(pose.frozen(mesh), node)
        key, known = (id(mesh), weights[0].tobytes()), _derived.setdefault(self._model, {})
        if key not in known:
            known[key] = (pose.frozen(mesh),)
        return Instance(known[key][0], node)

    def _mesh_poses(self, mesh: ModelMesh, node: int) -> tuple[Doubles | None, Doubles]:
        weights = np.zeros((len(self.matrices), mesh.morph_targets))
        given = self._weights.get(node, self._model.nodes.weights.get(node))
        if given is not None:
            count = min(given.shape[-1], mesh.morph_targets)
            weights[:, :count] = given[..., :count]
        return mesh.skin.joint_matrices(self.matrices) if mesh.skin else None, weights


def _given(node: Node) -> Iterator[tuple[str, tuple[float, ...]]]:
    if node.position is not None:
        yield "translation", node.position
    if node.rotation is not None:
        yield "rotation", quaternion_of(node.rotation)
    if node.scale is not None:
        yield "scale", triple(node.scale)


def _to_nodes(mesh: ModelMesh) -> Doubles:
    shift = np.eye(4)
    shift[:3, 3] = mesh.origin
    if mesh.matrices is None:
        return np.broadcast_to(shift, (len(mesh.nodes), 4, 4))
    return mesh.matrices @ shift


def _separated(model: Model, merged: ModelMesh, changed: frozenset[int]) -> Iterator[ModelMesh]:
    """A merged mesh, cut into what follows each of the changed nodes and what follows none."""
    marked = np.isin(np.arange(len(model.nodes.names)), list(changed))
    owner_of_node = np.append(model.nodes.hierarchy.nearest_marked(marked), ROOT)
    parts: dict[int, list[Part]] = {}
    for part in merged.parts:
        owners = owner_of_node[part.mesh.triangle_nodes()]
        for owner in np.unique(owners).tolist():
            is_own, mesh = owners == owner, part.mesh
            if not is_own.all():
                used, triangles = used_vertices(mesh.triangles[is_own], len(mesh.positions))
                mesh = mesh.with_vertices(used, triangles.astype(np.uint32))
            parts.setdefault(owner, []).append(replace(part, mesh=mesh))
    for owner, own in parts.items():
        to_node = np.asarray(np.linalg.inv(model.nodes.saved_matrices[[owner]]), np.float64)
        yield replace(merged, parts=tuple(own), nodes=np.array([owner]), matrices=to_node)
