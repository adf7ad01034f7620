"""Where everything in a scene is at one time.

A shape is one instance, a group is none, and a model has one for each mesh that a node shows.
Hidden ones are left out. Each instance is a row of `placements`, in the order of the objects.
"""

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from es_lighting.errors import InputError
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene import limits
from es_lighting.scene.deformation import Deformation
from es_lighting.scene.geometry import Drawable, Geometry
from es_lighting.scene.hierarchy import Indices
from es_lighting.scene.main_body import main_bounds
from es_lighting.scene.model import Model, ModelMesh
from es_lighting.scene.model_pose import ModelPoses, node_of, structure_of
from es_lighting.scene.nodes import ROOT
from es_lighting.scene.placement import Bounds, as_array, matrices_of_poses, place, poses_of
from es_lighting.scene.tree import ObjectTree
from es_lighting.scene.types import Camera, Light, Object
from es_lighting.scene.values import Vec3

MAX_MEASURED = 8  # objects, vertex by vertex; among more, their boxes are close enough
_NOTHING = np.empty(0, np.intp)


class _Group(NamedTuple):
    """Objects whose models are posed together."""

    poses: ModelPoses
    objects: Indices


class ScenePose:
    def __init__(
        self,
        objects: Sequence[Object],
        geometries: Sequence[Geometry],
        time: float = 0.0,
        *,
        frozen: bool = False,
    ) -> None:
        """With `frozen`, skins and morph targets become rigid meshes that stay as at `time`."""
        self.objects, self.geometries, self.time = objects, geometries, time
        self.frozen = frozen
        self._tree = tree = ObjectTree(objects)
        self._groups = self._group_models(frozen)
        self._group_of = {
            at: (group.poses, member * group.poses.is_posed)
            for group in self._groups
            for member, at in enumerate(group.objects.tolist())
        }
        self._parent_nodes = {
            at: self._node(int(tree.hierarchy.parents[at]), name, f"objects[{at}].parent")
            for at, name in tree.parent_nodes.items()
        }
        hidden = np.array([not obj.visible for obj in objects], bool)
        for at, node in self._parent_nodes.items():
            hidden[at] |= self._group_of[int(tree.hierarchy.parents[at])][0].hidden[node]
        self._hidden = tree.hierarchy.with_descendants(hidden)
        self._list_instances()
        self._local = matrices_of_poses(as_array(poses_of(objects)))
        self._update_world()
        self.placements = place(self._matrices(np.arange(len(self.drawables))), self._extents)

    @property
    def duration(self) -> float:
        """Of the longest clip that plays; 0 if nothing is animated."""
        return max((g.poses.clip.duration for g in self._groups if g.poses.clip), default=0.0)

    @property
    def may_shear(self) -> bool:
        """Only a chain of transforms can."""
        return not self._tree.hierarchy.is_flat or any(
            len(group.poses.matrices[0]) > 1 for group in self._groups
        )

    @cached_property
    def bounds(self) -> Bounds:
        """Those of a model by itself leave out any specks that lie far from the rest of it."""
        model = self.geometries[0].source if len(self.objects) == 1 else None
        if isinstance(model, Model) and (main := main_bounds(model, self._world[0])):
            return main
        return self.placements.bounds(self._support)

    def update(self, moved: list[int], poses: Doubles | None, time: float) -> Indices:
        """Follows new transforms, `time` and `nodes` values in these objects. Returns moved rows.

        `poses` are those objects', if they are known already.
        """
        is_later, self.time = time != self.time, time
        if not (moved or (is_later and self._posed and self.duration)):
            return _NOTHING
        changed = np.zeros(len(self.objects), bool)
        if moved:
            poses = as_array(poses_of(self.objects[at] for at in moved)) if poses is None else poses
            self._local[moved], changed[moved] = matrices_of_poses(poses), True
        for group in self._posed:
            if (is_later and group.poses.clip) or changed[group.objects].any():
                group.poses.update([self.objects[at] for at in group.objects.tolist()], time)
                self._take_poses(group)
                changed[group.objects] = True
        self._update_world()
        rows = np.flatnonzero(self._tree.hierarchy.with_descendants(changed)[self.row_objects])
        self.placements.assign(rows, place(self._matrices(rows), self._extents[rows]))
        vars(self).pop("bounds", None)
        return rows

    def parent_matrix(self, parent: str | None, place: str = "parent") -> Doubles:
        """From the coordinates of "NAME" or "NAME/NODE" to the world."""
        return np.eye(4) if parent is None else self._parent(parent, place)[0]

    def world_lights(self, lights: list[Light]) -> list[Light]:
        """With no parents left. One that hangs from something hidden is dark, and has no lamp."""
        if all(light.parent is None for light in lights):
            return lights
        result = list(lights)
        for at, light in enumerate(lights):
            if light.parent is not None:
                matrix, is_hidden = self._parent(light.parent, f"lights[{at}].parent")
                result[at] = own = copy.copy(light)
                own.parent, own.position = None, _point(matrix, light.position or (0, 0, 0))
                own.direction = light.direction and _direction(matrix, light.direction)
                if is_hidden:
                    own.color, own.follow_camera = 0.0, True
        return result

    def world_camera(self, camera: Camera) -> Camera:
        if camera.parent is None or camera.position is None:
            return camera
        matrix, own = self.parent_matrix(camera.parent, "camera.parent"), copy.copy(camera)
        if not np.linalg.det(matrix):  # a clip has scaled it away, which leaves it no direction
            matrix[:3, :3] = np.eye(3)
        own.position, own.target = _point(matrix, camera.position), _point(matrix, camera.target)
        own.parent, own.up = None, _direction(matrix, camera.up)
        return own

    def node_name(self, row: int, node: int | None = None) -> str | None:
        """Of the node that shows an instance, or of another in its model."""
        model = self.geometries[self.row_objects[row]].source
        node = int(self.row_nodes[row]) if node is None else node
        return model.nodes.names[node] if isinstance(model, Model) and node != ROOT else None

    def mesh_in_node(self, row: int) -> tuple[int, Doubles]:
        """The node that carries an instance, and the matrix from its mesh to that node."""
        at = int(self.row_objects[row])
        if at not in self._group_of:
            return ROOT, np.eye(4)
        return self._group_of[at][0].mesh_in_node(row - self._first_rows[at])

    def _group_models(self, frozen: bool) -> list[_Group]:
        alike: dict[tuple[object, ...], list[int]] = {}
        for at, (obj, (model, _)) in enumerate(zip(self.objects, self.geometries, strict=True)):
            if isinstance(model, Model):
                is_alone = frozen and (obj.animation is not None or bool(obj.nodes))
                alike.setdefault((model, is_alone and at + 1, *structure_of(obj)), []).append(at)
        groups = []
        for members in alike.values():
            model = self.geometries[members[0]].source
            assert isinstance(model, Model)
            objects, place = [self.objects[at] for at in members], f"objects[{members[0]}]"
            poses = ModelPoses(model, objects, place, self.time, frozen=frozen)
            groups.append(_Group(poses, np.array(members)))
        self._posed = [group for group in groups if group.poses.is_posed]
        return groups

    def _list_instances(self) -> None:
        counts = np.array([each.source is not None for each in self.geometries], np.intp)
        for group in self._groups:
            counts[group.objects] = len(group.poses.instances)
        counts[self._hidden] = 0
        if (total := int(counts.sum())) > limits.INSTANCES:
            raise InputError(
                f"objects: with their models' nodes they show {total:,} meshes, and the limit is "
                f"{limits.INSTANCES:,}. Remove some."
            )
        self._first_rows = counts.cumsum() - counts
        self.row_objects: Indices = np.arange(len(counts)).repeat(counts)
        self.row_nodes: Indices = np.full(total, ROOT)
        self.drawables: list[Drawable] = []
        self.deformed: dict[int, tuple[Deformation, int]] = {}  # by row, with which instance it is
        for at in np.flatnonzero(counts).tolist():
            source, detail = self.geometries[at]
            if not isinstance(source, Model):
                self.drawables += [Drawable(source, detail)] if source else []
                continue
            poses, member = self._group_of[at]
            for mesh, node, deformation in poses.instances:
                self.row_nodes[row := len(self.drawables)] = node
                self.drawables.append(Drawable(mesh, detail))
                if deformation:
                    self.deformed[row] = deformation, member
        number = {each: at for at, each in enumerate(dict.fromkeys(self.drawables))}
        extents = np.array([np.hstack(each.extent) for each in number]).reshape(-1, 7)
        self._extents = extents[[number[each] for each in self.drawables]]
        self._to_objects = np.tile(np.eye(4), (total, 1, 1)) if self._groups else None
        for group in self._groups:
            self._take_poses(group)

    def _take_poses(self, group: _Group) -> None:
        assert self._to_objects is not None
        poses, shown = group.poses, ~self._hidden[group.objects]
        rows = self._first_rows[group.objects[shown], None] + np.arange(len(poses.instances))
        self._to_objects[rows] = poses.instance_matrices()[shown if poses.is_posed else 0]
        for at, instance in enumerate(poses.instances if poses.deformations else ()):
            if instance.deformation:
                self._extents[rows[:, at]] = instance.deformation.extents()[shown]

    def _update_world(self) -> None:
        hierarchy = self._tree.hierarchy
        if hierarchy.is_flat:
            self._world = self._local
            return
        local = self._local.copy()
        for at, node in self._parent_nodes.items():
            local[at] = self._node_matrix(int(hierarchy.parents[at]), node) @ local[at]
        with np.errstate(all="ignore"):
            self._world = hierarchy.world_matrices(local)
        if not np.abs(self._world).max() <= limits.MAGNITUDE:
            at = int(np.argmin(np.abs(self._world).max(axis=(1, 2)) <= limits.MAGNITUDE))
            raise InputError(
                f"objects[{at}]: with its parents' scales and positions it passes the limit of "
                f"{limits.MAGNITUDE:g}. Make those smaller."
            )

    def _matrices(self, rows: Indices) -> Doubles:
        world = self._world[self.row_objects[rows]]
        return world if self._to_objects is None else world @ self._to_objects[rows]

    def _node(self, at: int, name: str, place: str) -> int:
        model = self.geometries[at].source
        assert isinstance(model, Model)
        return node_of(model, name, place)

    def _node_matrix(self, at: int, node: int) -> Doubles:
        poses, member = self._group_of[at]
        matrix: Doubles = poses.matrices[member, node]
        return matrix

    def _parent(self, parent: str, place: str) -> tuple[Doubles, bool]:
        """Its matrix, and whether it is hidden."""
        at, name = self._tree.find(parent, place)
        if name is None:
            return self._world[at].copy(), bool(self._hidden[at])
        node = self._node(at, name, place)
        is_hidden = self._hidden[at] or self._group_of[at][0].hidden[node]
        return self._world[at] @ self._node_matrix(at, node), bool(is_hidden)

    def _support(self, directions: Doubles) -> Doubles:
        """Measures models by their vertices, farthest box first, until no box can beat the best."""
        reaches = self.placements.reaches(directions)
        best: Doubles = reaches.max(axis=0)
        if self._groups and len(self.objects) <= MAX_MEASURED:
            best[:] = -np.inf
            for row in np.argsort((reaches.max(axis=0) - reaches).min(axis=1)).tolist():
                if (reaches[row] > best).any():
                    exact = self._reach_of_vertices(row, directions)
                    best = np.maximum(best, reaches[row] if exact is None else exact)
        return best

    def _reach_of_vertices(self, row: int, directions: Doubles) -> Doubles | None:
        if not isinstance(source := self.drawables[row].source, ModelMesh):
            return None
        meshes = [part.mesh for part in source.parts]
        if row in self.deformed:
            deformation, member = self.deformed[row]
            meshes = list(map(deformation.pose(member).apply, meshes))
        own = directions @ self.placements.linear[row]
        farthest = np.max([(own @ mesh.positions.T).max(axis=1) for mesh in meshes], axis=0)
        result: Doubles = directions @ self.placements.translation[row] + farthest
        return result


def _point(matrix: Doubles, point: Vec3) -> Vec3:
    x, y, z = (matrix[:3, :3] @ point + matrix[:3, 3]).tolist()
    return x, y, z


def _direction(matrix: Doubles, direction: Vec3) -> Vec3:
    turned = matrix[:3, :3] @ direction
    x, y, z = (turned / length).tolist() if (length := np.linalg.norm(turned)) else direction
    return x, y, z
