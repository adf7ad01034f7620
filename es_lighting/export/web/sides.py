"""One side of a scene: its frames, camera, lights, shadows and motion."""

import copy
from collections.abc import Iterator, Sequence
from typing import get_args

import numpy as np
from msgspec.structs import replace

from es_lighting.analysis.measure.sides import Side
from es_lighting.export.web.builder import PageBuilder, Shown, Sweep
from es_lighting.export.web.controls import light_values
from es_lighting.export.web.frames import FrameWriter
from es_lighting.export.web.motion import MotionWriter, bounds_entry
from es_lighting.export.web.packing import Reference
from es_lighting.export.web.privacy import setting_without_folders
from es_lighting.formats.geometries import pose_scene
from es_lighting.gles.textures import Size
from es_lighting.renderer.builder import Options
from es_lighting.renderer.frame import Draw
from es_lighting.renderer.world.lights import in_shader_order
from es_lighting.scene import framing
from es_lighting.scene.model import ModelMesh
from es_lighting.scene.placement import Bounds
from es_lighting.scene.pose import MAX_MEASURED
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Precision, SpecularModel

# A close-up is framed for each of these aspect ratios, and the page takes the nearest.
_ASPECTS = (1 / 2, 9 / 16, 2 / 3, 3 / 4, 1, 8 / 7, 5 / 4, 4 / 3, 3 / 2, 8 / 5, 16 / 9, 2, 5 / 2)
_CAMERA_KEYS = ("position", "target", "up", "fov", "near", "far", "ortho_height")


class SideWriter:
    def __init__(
        self, writer: FrameWriter, builder: PageBuilder, side: Side, scene: Scene, size: Size
    ) -> None:
        """`scene` is the side's own, checked. After this, `builder` describes its first frame."""
        self._writer, self._side, self._size = writer, side, size
        self.scene, self.builder = scene, builder
        self.duration = pose_scene(scene).duration
        self._sweep: Sweep | None = None
        self._motion: MotionWriter | None = None
        if self.duration:
            self._sweep = builder.sweep(scene, self.duration)
            self._motion = MotionWriter(writer.packer, builder.batches.pose)
        builder.build(scene, size, self._options())
        self.bounds = self._sweep.bounds if self._sweep else builder.batches.bounds

    def entry(self, specular_models: Sequence[SpecularModel]) -> dict[str, object]:
        builder, scene, side, motion = self.builder, self.scene, self._side, self._motion
        models = specular_models or [scene.render.specular_model]
        return {
            "label": Side(tuple(map(setting_without_folders, side.settings)), side.shading).label,
            "frames": [self._frames(model) for model in models],
            "precision": scene.render.precision,
            "wireframe": [self._draw(*each) for each in builder.wireframe()],
            "shadowSetup": self._shadow_setup(),
            "cameras": list(self._cameras()),
            "cameraParent": self._camera_parent(),
            "framing": self._framing(),
            "origin": builder.view.origin,
            "bounds": _bounds(self.bounds),
            "lights": list(self._lights()),
            "time": scene.time,
            "motion": motion and motion.entry(),
        }

    def _options(self, *, coverage: bool = False) -> Options:
        return Options(
            self._side.shading,
            frozen=not self.duration,
            coverage=coverage,
            cull=False,
            any_colors=bool(self._sweep and self._sweep.starts_to_rotate),
            single_frame=True,
        )

    def _frames(self, model: SpecularModel) -> dict[str, Reference]:
        writer, builder, render = self._writer, self.builder, self.scene.render
        frames: dict[str, Reference] = {}
        for precision in dict.fromkeys((render.precision, *get_args(Precision))):
            if frames and builder.has_users_shaders:  # they set their own precision
                frames[precision] = frames[render.precision]
                continue
            drawn, pair = copy.copy(self.scene), {}
            drawn.render = replace(render, precision=precision, specular_model=model)
            for name, coverage in (("visible", False), ("coverage", True)):
                frame = builder.build(drawn, self._size, self._options(coverage=coverage))
                pair[name] = writer.frame(frame, builder, self._motion)
            frames[precision] = writer.packer.entry(pair)
        return frames

    def _draw(self, draw: Draw, shown: Shown) -> Reference:
        return self._writer.draw(draw, shown if self._motion else None)

    def _camera_parent(self) -> Reference | None:
        camera = self.scene.camera
        return self._motion.parent(camera.parent) if self._motion and camera.position else None

    def _cameras(self) -> Iterator[dict[str, object]]:
        """In their parent's coordinates if that moves, and otherwise in the world's."""
        given = self.builder.batches.pose.world_camera(self.scene.camera)
        for aspect in _ASPECTS if given.position is None and given.direction else (1,):
            camera = framing.framed(given, self.bounds, aspect)
            if self._sweep and self._camera_parent():
                camera = replace(self.scene.camera, near=self._sweep.near, far=self._sweep.far)
            keys = {key: getattr(camera, key) for key in _CAMERA_KEYS}
            min_aspect = framing.framed_aspect(given, aspect) if given.position is None else 0
            yield {"aspect": aspect, "camera": keys | {"minAspect": min_aspect}}

    def _framing(self) -> dict[str, object] | None:
        """What the page needs to fit the camera to one moment of a clip, as `render` does."""
        camera, pose = self.scene.camera, self.builder.batches.pose
        if not self._motion or camera.position is not None:
            return None
        measured = [
            row for row, each in enumerate(pose.drawables) if isinstance(each.source, ModelMesh)
        ]
        return {
            "target": camera.target if any(camera.target) else None,
            "isCloseUp": camera.direction is not None,
            "measuredRows": measured if len(pose.objects) <= MAX_MEASURED else [],
        }

    def _lights(self) -> Iterator[dict[str, object]]:
        lights = self.builder.scene_lights
        slots = [id(each) for each in in_shader_order(lights)]
        for light, own in zip(lights, self.scene.lights, strict=True):
            parent = self._motion and self._motion.parent(own.parent)
            yield light_values(light) | {
                "type": light.type,
                "follow_camera": light.follow_camera,
                "outer_angle": light.outer_angle or 0,
                "slot": slots.index(id(light)),
                "carried": light_values(own) | {"parent": parent} if parent else None,
            }

    def _shadow_setup(self) -> dict[str, object] | None:
        shadows, packer = self.builder.shadows, self._writer.packer
        if shadows.maps is None:
            return None
        region, placed = shadows.region, self.builder.batches.placements
        objects = zip(region.centre, region.half_size, region.radius.tolist(), strict=True)
        # The region is every instance but at most one.
        count = len(region.radius)
        is_same = (region.translation == placed.translation[:count]).all(axis=1)
        is_same &= region.radius == placed.radius[:count]
        casters = [self._draw(draw, Shown(b, b.rows.tolist())) for b, draw in shadows.casters]
        return {
            "maps": self._writer.depth_maps(shadows.maps),
            "layers": shadows.layers,
            "casters": packer.entry(casters),
            "objects": packer.entry([] if self._motion else [bounds_entry(*o) for o in objects]),
            "region": _bounds(region.bounds()),
            "scene": _bounds(shadows.bounds),
            "omittedRow": int(np.append(is_same, False).argmin()),
        }


def _bounds(bounds: Bounds) -> dict[str, object]:
    return bounds_entry(bounds.centre, bounds.half_size, bounds.radius)
