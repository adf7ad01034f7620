"""What a scene's clips move, as a list of transforms that `motion.js` multiplies out.

Only animated nodes are listed. All that stands still between them is multiplied out here, so the
page grows with the clips' keys, and not with their length or the number of objects that play them.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from es_lighting.export.web.packing import Packer, Reference
from es_lighting.export.web.tracks import Track, linear_track
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.animation import Channel
from es_lighting.scene.deformation import Deformation
from es_lighting.scene.geometry import Drawable
from es_lighting.scene.hierarchy import NO_PARENT, Indices
from es_lighting.scene.model import Model
from es_lighting.scene.model_pose import clip_of
from es_lighting.scene.nodes import ROOT
from es_lighting.scene.placement import as_array, matrices_of_poses, poses_of
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.transforms import compose, quaternion_of
from es_lighting.scene.tree import ObjectTree
from es_lighting.scene.types import Object
from es_lighting.scene.values import triple

_BITS = {"translation": 20, "rotation": 15, "scale": 16, "weights": 12}


class _Attachment(NamedTuple):
    """One of the listed transforms, if any, times a fixed matrix."""

    to: int | None = None
    matrix: Doubles = np.eye(4)

    def times(self, matrix: Doubles) -> "_Attachment":
        return _Attachment(self.to, self.matrix @ matrix)


class _Rig:
    """An object's model, with the object's `nodes` applied and its clip's channels looked up."""

    def __init__(self, model: Model, obj: Object) -> None:
        self.nodes, clip = model.nodes, clip_of(model, obj, "")
        self.clock = {"duration": clip.duration if clip else 0, "offset": obj.time}
        self.channels: dict[tuple[int, str], Channel] = {
            (each.node, each.path): each for each in (clip.channels if clip else ())
        }
        self.saved = {
            "translation": self.nodes.translations.copy(),
            "rotation": self.nodes.rotations.copy(),
            "scale": self.nodes.scales.copy(),
        }
        for name, own in obj.nodes.items():
            rotation = None if own.rotation is None else quaternion_of(own.rotation)
            given = own.position, rotation, None if own.scale is None else triple(own.scale)
            for path, value in zip(self.saved, given, strict=True):
                if value is not None:
                    self.saved[path][self.nodes.index[name]] = value
                    self.channels.pop((self.nodes.index[name], path), None)
        self.local = compose(*self.saved.values())
        self.known: dict[int, _Attachment] = {ROOT: _Attachment()}


class MotionWriter:
    def __init__(self, packer: Packer, pose: ScenePose) -> None:
        self._packer, self._pose, self._tree = packer, pose, ObjectTree(pose.objects)
        self._local = matrices_of_poses(as_array(poses_of(pose.objects)))
        self._transforms: list[dict[str, object]] = []  # each refers only to those before it
        self._objects: dict[int, _Attachment] = {NO_PARENT: _Attachment()}
        self._rig, self._track = cache(self._new_rig), cache(self._new_track)
        self._product, self._extent = cache(self._new_product), cache(self._new_extent)
        self.deformation = cache(self._new_deformation)

    def parent(self, parent: str | None) -> Reference | None:
        """For a light's or camera's `parent`. None if that stands still."""
        found = _Attachment() if parent is None else self._inside(*self._tree.find(parent, ""))
        return None if found.to is None else self._entry(found)

    def entry(self) -> Reference:
        """Call this last, since the other calls may list more transforms."""
        pose, rows = self._pose, []
        for row, at in enumerate(pose.row_objects.tolist()):
            node, matrix = pose.mesh_in_node(row)
            place = self._joined(self._object(at), self._node(at, node)).times(matrix)
            entry = {"place": self._entry(place), "extent": self._extent(pose.drawables[row])}
            deformed = pose.deformed.get(row)
            rows.append(
                entry | {"deformed": deformed and (self.deformation(deformed[0]), deformed[1])}
            )
        return self._packer.entry({"transforms": self._transforms, "rows": rows})

    def _object(self, at: int) -> _Attachment:
        """From an object to the world."""

        def attach(parent: int, child: int) -> _Attachment:
            name = self._tree.parent_nodes.get(child)
            return self._inside(parent, name).times(self._local[child])

        return _resolved(at, self._tree.hierarchy.parents, self._objects, attach)

    def _inside(self, at: int, node: str | None) -> _Attachment:
        if node is None:
            return self._object(at)
        return self._joined(self._object(at), self._node(at, self._rig(at).nodes.index[node]))

    def _node(self, at: int, node: int) -> _Attachment:
        """From one of an object's nodes to its model."""
        if node == ROOT:
            return _Attachment()
        rig = self._rig(at)

        def attach(parent: int, child: int) -> _Attachment:
            shear = np.eye(4)
            if rig.nodes.shears is not None:
                shear[:3, :3] = rig.nodes.shears[child]
            if not any((child, path) in rig.channels for path in rig.saved):
                return rig.known[parent].times(rig.local[child] @ shear)
            tracks = {
                path: self._track_of(rig, child, path, saved[child])
                for path, saved in rig.saved.items()
            }
            entry = {"tracks": self._packer.entry(tracks), "clock": rig.clock}
            return _Attachment(self._listed(self._entry(rig.known[parent]), entry), shear)

        return _resolved(node, rig.nodes.hierarchy.parents, rig.known, attach)

    def _joined(self, outer: _Attachment, inner: _Attachment) -> _Attachment:
        if inner.to is None:
            return outer.times(inner.matrix)
        return _Attachment(self._product(self._entry(outer)["$"], inner.to), inner.matrix)

    def _new_product(self, outer: int, inner: int) -> int:
        return self._listed({"$": outer}, {"transform": inner})

    def _listed(self, parent: Reference, entry: dict[str, object]) -> int:
        self._transforms.append({"parent": parent, **entry})
        return len(self._transforms) - 1

    def _entry(self, attachment: _Attachment) -> Reference:
        matrix = self._packer.entry(attachment.matrix.T.ravel())
        return self._packer.entry({"to": attachment.to, "matrix": matrix})

    def _new_rig(self, at: int) -> _Rig:
        model = self._pose.geometries[at].source
        assert isinstance(model, Model)
        return _Rig(model, self._pose.objects[at])

    def _track_of(self, rig: _Rig, node: int, path: str, saved: Doubles) -> Reference:
        channel = rig.channels.get((node, path))
        return self._track(channel) if channel else self._packed(Track(np.zeros(1), saved[None]))

    def _new_track(self, channel: Channel) -> Reference:
        return self._packed(linear_track(channel), _BITS[channel.path])

    def _packed(self, track: Track, bits: int | None = None) -> Reference:
        packer = self._packer
        values = packer.floats(track.values, bits)
        return packer.entry({"times": packer.doubles(track.times), "values": values})

    def _new_extent(self, drawable: Drawable) -> Reference:
        return self._packer.entry(bounds_entry(*drawable.extent))

    def _new_deformation(self, deformation: Deformation) -> Reference:
        pose, skin = self._pose, deformation.mesh.skin
        joints = [*zip(skin.joints.tolist(), skin.inverse_binds, strict=True)] if skin else []
        instances: list[object] = [None] * len(deformation.morph_weights)  # None where hidden
        for row, (own, member) in pose.deformed.items():
            if own is deformation:
                rig = self._rig(at := int(pose.row_objects[row]))
                weights = self._track_of(rig, own.node, "weights", own.morph_weights[member])
                places = [self._entry(self._node(at, node).times(bind)) for node, bind in joints]
                instances[member] = {"joints": places, "weights": weights, "clock": rig.clock}
        boxes = (
            zip(*(each.tolist() for each in deformation.joint_boxes), strict=True) if skin else ()
        )
        return self._packer.entry(
            {
                "instances": instances,
                "jointBoxes": [{"joint": at, **bounds_entry(c, h, 0)} for at, c, h in boxes],
                "morphReach": deformation.morph_reach,
            }
        )


def bounds_entry(centre: Doubles, half_size: Doubles, radius: float) -> dict[str, object]:
    return {"centre": centre, "half_size": half_size, "radius": radius}


def _resolved(
    at: int,
    parents: Indices,
    known: dict[int, _Attachment],
    attach: Callable[[int, int], _Attachment],
) -> _Attachment:
    """Attaches it and its unknown ancestors from the top down, with no recursion."""
    chain = [at]
    while chain[-1] not in known:
        chain.append(int(parents[chain[-1]]))
    for child in reversed(chain[:-1]):
        known[child] = attach(int(parents[child]), child)
    return known[at]
