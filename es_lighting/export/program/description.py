"""All that frame.json holds: a scene's frame in each shading, with its camera and lights."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from es_lighting.export.frames import linker
from es_lighting.export.program.resources import Json, ResourceWriter
from es_lighting.export.program.uniforms import (
    lamp_uniforms,
    numbers,
    own_uniforms,
    shared_uniforms,
)
from es_lighting.gles.textures import Size
from es_lighting.renderer.batching.batches import Batch
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.frame import Draw, Frame
from es_lighting.renderer.materials.light_inputs import SUN_DISTANCE, keys_of_lights
from es_lighting.renderer.materials.variant import STAGES
from es_lighting.renderer.passes import shadow_views
from es_lighting.renderer.world.lights import WIDEST_VIEW, shader_order
from es_lighting.renderer.world.view import View
from es_lighting.scene.lights import has_position, pose_of
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading

_STEP = 0.04  # that an arrow key moves a light, over the picture's height at the camera's target
_BLOCK = ("Position", "Direction", "Attenuation", "Cone", "Colors", "Range")  # as in lights.glsl


@dataclass
class Description:
    frame: Json
    files: dict[str, bytes]  # that it names
    frozen: list[str]  # sentences on what the program does not keep live
    words: set[str]  # of its shaders


def describe(scene: Scene, size: Size, shading: Shading | None) -> Description:
    with linker() as link:
        builder = FrameBuilder(link=link)
        writer, draws = _DrawWriter(scene, builder), dict[str, list[Json]]()
        for each in (*STAGES, shading):
            frame = builder.build(
                scene, size, Options(each, cull=False, frozen=True, single_frame=True)
            )
            own = writer.picture(frame, each or "mixed")
            if each in STAGES:
                draws[str(each)] = own
    # The last is what `render` draws. Where objects differ in their shading, it is a third list.
    named = shading or builder.render_settings.shading
    same = (name for name in (named, *draws) if draws.get(name) == own)
    first = "auto" if builder.auto else next(same, "mixed")
    draws[first] = own
    view, frozen, shadows = builder.view, list(_frozen(builder)), writer.shadows()
    block = [f"uPackedLight{each}" for each in _BLOCK if builder.lights.block]
    table = {
        "title": "".join(filter(str.isprintable, scene.title or "Exported scene")),
        "frozen": frozen,
        "size": list(size),
        "samples": frame.samples,
        "background": numbers(frame.background),
        "time": float(builder.context.seconds),
        "animated": "uTime" in builder.custom_inputs,
        "origin": view.origin.tolist(),
        "camera": _camera(view),
        "lights": _lights(builder),
        "moved_light": _moved_light(builder),
        "step": _STEP * view.height_at_target,
        "sun_distance": SUN_DISTANCE * view.camera.far,
        "uniforms": shared_uniforms(builder.context, writer.words | set(block)),
        "block": block,
        "shading": first,
        "draws": draws,
        "shadows": shadows,
        **writer.resources.tables,
    }
    return Description(table, writer.resources.files, frozen, writer.words)


class _DrawWriter:
    """Reads the builder's last frame, whose buffers hold only until the next is built."""

    def __init__(self, scene: Scene, builder: FrameBuilder) -> None:
        self._scene, self._builder = scene, builder
        self.resources = ResourceWriter()
        self.words: set[str] = set()

    def picture(self, frame: Frame, shading: str) -> list[Json]:
        builder, context = self._builder, self._builder.context
        names = {
            draw: self._name_of(each.batch)
            for each in builder.with_bounced_light(builder.visible)
            for draw in each.draws(context)
        }
        return [
            self._draw(draw, names[draw], shading) | self._placement(draw)
            if draw in names
            else self._draw(draw, "lamp", "flat") | {"uniforms": lamp_uniforms(draw, context)}
            for draw in frame.passes[-1].draws
        ]

    def shadows(self) -> Json | None:
        """What the maps are fitted to, since a light that moves needs them drawn again."""
        shadows = self._builder.shadows
        if shadows.maps is None:
            return None
        region = shadows.region
        rows = zip(region.centre, region.half_size, region.radius.tolist(), strict=True)
        return {
            "texture": self.resources.texture(shadows.maps, "", ""),
            "border_texels": shadow_views.BORDER_TEXELS,
            "max_half_angle": math.degrees(WIDEST_VIEW),
            "max_caster_depth_ratio": shadow_views.MAX_CASTER_DEPTH_RATIO,
            "max_depth_ratio": shadow_views.MAX_DEPTH_RATIO,
            "scene": _bounds(shadows.bounds),
            "region": _bounds(region.bounds()),
            "objects": [_bounds(Bounds(*row)) for row in rows],
            "draws": [self._draw(d, self._name_of(b), "shadow") for b, d in shadows.casters],
        }

    def _draw(self, draw: Draw, name: str, role: str) -> Json:
        resources, words = self.resources, draw.program.words
        self.words |= words
        return {
            "name": name,
            "program": resources.program(draw.program, name, role),
            "mesh": resources.mesh(draw.vertices, name),
            "instances": int(draw.instances),
            "state": draw.state._asdict(),
            "uniforms": own_uniforms(draw, self._builder.context),
            "textures": {
                sampler: resources.texture(data, name, sampler)
                for sampler, data in draw.textures.items()
            },
        }

    def _placement(self, draw: Draw) -> Json:
        context, entry = self._builder.context, Json()
        if draw.dynamic:
            entry["model"] = draw.dynamic.model.T.ravel().tolist()
            if (offset := context.view.origin - draw.dynamic.origin).any():
                entry["offset"] = offset.tolist()
        elif "uMMatrix" in context.uniforms:  # a scene of one object
            entry["model"] = np.ravel(context.uniforms["uMMatrix"]).tolist()
        if draw.centre:
            entry["centre"] = numbers(draw.centre)
        return entry

    def _name_of(self, batch: Batch) -> str:
        if name := batch.key.material or batch.part.name:
            return name
        first = self._scene.objects[self._builder.batches.objects_of(batch.rows[:1])[0]]
        is_file = isinstance(first.model, str | os.PathLike)
        return first.shape or (Path(str(first.model)).stem if is_file else "mesh")


def _frozen(builder: FrameBuilder) -> Iterator[str]:
    if builder.auto:
        yield "Auto's choices are frozen: they were made for this camera and these lights."
    if builder.bounced_light:
        yield "Bounced light is frozen: it does not follow a light that moves."
    if (pose := builder.batches.pose).duration:
        yield f"The pose is frozen at {pose.time:g} s: the program plays no animation."


def _camera(view: View) -> Json:
    """As it was framed for this size."""
    camera, half_height = view.camera, 1 / float(view.projection[1, 1])
    if camera.ortho_height is None:
        lens = {"fov": round(math.degrees(2 * math.atan(view.size[1] / 2 / view.focal)), 12)}
    else:
        lens = {"ortho_height": 2 * half_height, "setback": math.dist(view.viewpoint, view.eye)}
    return {
        "position": (view.eye - view.origin).tolist(),
        "target": np.subtract(camera.target, view.origin).tolist(),
        "up": list(map(float, camera.up)),
        **lens,
        "near": float(camera.near),
        "far": float(camera.far),
    }


def _lights(builder: FrameBuilder) -> list[Json]:
    view, layers, entries = builder.view, builder.shadows.layers, list[Json]()
    for light in builder.scene_lights:
        position, direction = map(np.array, pose_of(light, view.camera))
        pose = {"position": (position - view.origin).tolist(), "direction": direction.tolist()}
        cone = {"outer_angle": float(light.outer_angle or 0)} if light.type == "spot" else {}
        entries.append({"type": light.type, **pose, **cone})
    for slot, at in enumerate(shader_order(builder.scene_lights)[: len(layers)]):
        entries[at]["shadow_layer"] = sum(layers[:slot])
    return entries


def _moved_light(builder: FrameBuilder) -> int:
    """The one whose moving shows best, of those that reach a shader."""
    lights = builder.scene_lights
    is_built_in = any(batch.variant for batch in builder.batches.all)
    used = range(len(lights)) if is_built_in else keys_of_lights(builder.custom_inputs, lights)
    return min(
        used, key=lambda at: (not lights[at].shadows, not has_position(lights[at]), at), default=0
    )


def _bounds(bounds: Bounds) -> Json:
    centre, half_size = bounds.centre.tolist(), bounds.half_size.tolist()
    return {"centre": centre, "half_size": half_size, "radius": float(bounds.radius)}
