"""The renderer's frame builder, made to say which instances each draw shows."""

import copy
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from es_lighting.renderer.batching.batches import Batch
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.frame import Draw
from es_lighting.scene.framing import framed
from es_lighting.scene.placement import Bounds, Placements
from es_lighting.scene.types import Scene

_MOMENTS = 24  # at which a clip is looked at


class Shown(NamedTuple):
    batch: Batch
    rows: list[int]  # of the pose's placements, one for each of the draw's instances


class Sweep(NamedTuple):
    """What holds a scene throughout its clips."""

    bounds: Bounds
    near: float
    far: float
    starts_to_rotate: bool  # so the shaders of its first moment would not serve the rest


class PageBuilder(FrameBuilder):
    def sweep(self, scene: Scene, duration: float) -> Sweep:
        """Also leaves each instance that a clip ever shears with the shaders for that."""
        placements, cameras, rotated = [], [], []
        for seconds in np.linspace(0, duration, _MOMENTS, endpoint=False).tolist():
            self.update_pose(scene, Options(seconds=seconds))
            pose = self.batches.pose
            placements.append(vars(copy.deepcopy(pose.placements)).values())
            cameras.append(pose.world_camera(scene.camera))
            rotated.append(self.batches.is_rotated)
        swept = Placements(*map(np.concatenate, zip(*placements, strict=True)))
        bounds = swept.bounds(lambda directions: swept.reaches(directions).max(axis=0))
        cameras = [framed(camera, bounds) for camera in cameras]
        near, far = min(each.near for each in cameras), max(each.far for each in cameras)
        return Sweep(bounds, near, far, any(rotated) and not rotated[0])

    def shown(self) -> dict[Draw, Shown]:
        """For each of the last frame's draws that shows objects."""
        result = {}
        for each in self.with_bounced_light(self.visible):
            draws, rows = each.draws(self.context), each.rows.tolist()
            for at, draw in enumerate(draws):
                is_whole = draw.instances == len(rows)
                own = rows if is_whole else [rows[at * len(rows) // len(draws)]]
                result[draw] = Shown(each.batch, own)
        return result

    def wireframe(self) -> Iterator[tuple[Draw, Shown]]:
        """With triangles for lines, since the page can find their edges."""
        for each, draw in zip(self.visible, self.gizmos.wireframe(self.visible), strict=True):
            triangles = each.instances.vertices(draw.program)
            yield replace(draw, vertices=triangles), Shown(each.batch, each.rows.tolist())

    def with_bounced_light(self, visible: Iterable[VisibleBatch]) -> Iterator[VisibleBatch]:
        for each in visible:
            lit = list(super().with_bounced_light([each]))
            # A mesh that was tessellated to hold bounced light would stay in one pose.
            is_frozen = (
                each.batch.key.deformed and lit[0].instances.buffers is not each.instances.buffers
            )
            yield from [each] if is_frozen else lit
