"""All that the page knows of a scene: `description.d.ts` gives its types."""

import copy
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache
from typing import get_args

import numpy as np
from msgspec.structs import replace

from es_lighting.analysis.measure import difference, timing
from es_lighting.analysis.measure.sides import Side
from es_lighting.analysis.measure.sweeps.light_ranges import position_range
from es_lighting.export.web.frames import FrameWriter
from es_lighting.export.web.packing import Packer, Reference
from es_lighting.export.web.textures import LARGEST_TEXTURE
from es_lighting.gles.capabilities import SOFTWARE
from es_lighting.gles.passes import DrawState
from es_lighting.gles.textures import Sampling, Size
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.frame import Draw, TextureData, Vertices
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.materials import light_inputs
from es_lighting.renderer.passes import shadow_views
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.renderer import DEFAULT_SIZE
from es_lighting.renderer.world.lights import WIDEST_VIEW, in_shader_order
from es_lighting.scene import framing
from es_lighting.scene.lights import has_position
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Light, Scene
from es_lighting.scene.values import Precision, Vec3

# A close-up is framed for each of these aspect ratios, and the page takes the nearest.
_ASPECTS = (1 / 2, 9 / 16, 2 / 3, 3 / 4, 1, 8 / 7, 5 / 4, 4 / 3, 3 / 2, 8 / 5, 16 / 9, 2, 5 / 2)
_CONSTANTS = {
    "minAspect": DEFAULT_SIZE[0] / DEFAULT_SIZE[1],
    "maxDepthRatio": framing.MAX_DEPTH_RATIO,
    "borderTexels": shadow_views.BORDER_TEXELS,
    "shadowDepthRatio": shadow_views.MAX_CASTER_DEPTH_RATIO,
    "maxShadowDepthRatio": shadow_views.MAX_DEPTH_RATIO,
    "maxShadowHalfAngle": WIDEST_VIEW,
    "sunDistance": light_inputs.SUN_DISTANCE,
    "minRelativeGap": timing.LEAST_GAP,
    "tolerance": difference.TOLERANCE,
    "goodDb": difference.GOOD_DB,
}
_AUTO_IS_FIXED = (
    "Auto chose each object's shading for the first view and lights, and keeps to that here."
)
_BOUNCE_IS_FIXED = (
    "Bounced light was worked out for the first lights, and does not follow them here."
)


@dataclass
class Description:
    packed: str = ""
    lights: list[str] = field(default_factory=list)  # the names of those that can be moved
    notes: dict[str, None] = field(default_factory=dict)  # about what the page cannot update
    is_animated: bool = False


def describe(
    scene: Scene, sides: tuple[Side, Side], size: Size, notify: Callable[[str], None]
) -> Description:
    """`scene` must have been checked."""
    writer, result = FrameWriter(Packer()), Description()
    scenes = [side.checked_scene(scene) for side in sides]
    with ExitStack() as stack:
        # Only users' shaders need a context. Linking them finds mistakes before a browser does.
        resources = cache(lambda: stack.enter_context(headless_resources()))
        builders = [
            FrameBuilder(LARGEST_TEXTURE, notify, lambda text: resources().program(text))
            for _ in sides
        ]
        entries = [
            _describe_side(writer, *each, size)
            for each in zip(builders, sides, scenes, strict=True)
        ]
    used_lights: set[int] = set()
    for builder, side_scene in zip(builders, scenes, strict=True):
        inputs = builder.custom_inputs
        uses_built_in = any(batch.variant for batch in builder.batches.all)
        used_lights |= set(
            range(len(side_scene.lights))
            if uses_built_in
            else light_inputs.keys_of_lights(inputs, side_scene.lights)
        )
        result.is_animated |= "uTime" in inputs
        result.notes |= dict.fromkeys(_notes(builder))
    movable = [(index, light) for index, light in enumerate(scene.lights) if index in used_lights]
    result.lights = [f"Light {index + 1}: {_kind_of(light)}" for index, light in movable]
    writer.packer.entry(
        {
            "size": size,
            "sides": entries,
            "controls": [_control(*each, builders[0].batches.bounds) for each in movable],
            "panes": _panes(writer),
            "constants": _CONSTANTS,
            "software": SOFTWARE.pattern,
        }
    )
    result.packed = writer.packer.text()
    return result


def _describe_side(
    writer: FrameWriter, builder: FrameBuilder, side: Side, scene: Scene, size: Size
) -> dict[str, object]:
    frames: dict[str, Reference] = {}
    for precision in dict.fromkeys((scene.render.precision, *get_args(Precision))):
        if frames and builder.has_users_shaders:  # they set their own precision
            frames[precision] = frames[scene.render.precision]
            continue
        drawn = copy.copy(scene)
        drawn.render, pair = replace(scene.render, precision=precision), {}
        for name, coverage in (("visible", False), ("coverage", True)):
            options = Options(
                side.shading, coverage=coverage, cull=False, single_frame=True, frozen=True
            )
            pair[name] = writer.frame(
                builder.build(drawn, size, options), builder.view, scene.lights
            )
        frames[precision] = writer.packer.entry(pair)
    bounds, slots = builder.batches.bounds, [id(each) for each in in_shader_order(scene.lights)]
    return {
        "label": side.label,
        "cameras": list(_cameras(scene, bounds)),
        "origin": builder.view.origin,
        "bounds": _bounds(bounds),
        "lights": [
            _placement(light)
            | {"type": light.type, "follow_camera": light.follow_camera}
            | {"outer_angle": light.outer_angle or 0, "slot": slots.index(id(light))}
            for light in scene.lights
        ],
        "shadowSetup": _shadow_setup(writer, builder),
        "precision": scene.render.precision,
        "frames": frames,
    }


def _notes(builder: FrameBuilder) -> Iterator[str]:
    if builder.auto:
        yield _AUTO_IS_FIXED
    if builder.bounced_light:
        yield _BOUNCE_IS_FIXED


def _cameras(scene: Scene, bounds: Bounds) -> Iterator[dict[str, object]]:
    given = scene.camera
    for aspect in _ASPECTS if given.position is None and given.direction else (1,):
        camera = framing.framed(given, bounds, aspect)
        keys = {
            key: getattr(camera, key) for key in ("position", "target", "up", "fov", "near", "far")
        }
        min_aspect = framing.framed_aspect(given, aspect) if given.position is None else 0
        yield {"aspect": aspect, "camera": keys | {"minAspect": min_aspect}}


def _shadow_setup(writer: FrameWriter, builder: FrameBuilder) -> dict[str, object] | None:
    shadows = builder.shadows
    if shadows.maps is None:
        return None
    region = shadows.region
    rows = zip(region.centre, region.half_size, region.radius.tolist(), strict=True)
    return {
        "maps": writer.depth_maps(shadows.maps),
        "layers": shadows.layers,
        "casters": writer.packer.entry([writer.draw(draw) for _, draw in shadows.casters]),
        "objects": writer.packer.entry([_bounds(Bounds(*row)) for row in rows]),
        "region": _bounds(region.bounds()),
        "scene": _bounds(shadows.bounds),
    }


def _control(index: int, light: Light, bounds: Bounds) -> dict[str, object]:
    ranges = [position_range(light, bounds, axis) for axis in range(3) if has_position(light)]
    rotates = "camera" if light.follow_camera else None if light.type == "point" else "light"
    return {"light": index, "ranges": ranges, "rotates": rotates, **_placement(light)}


def _placement(light: Light) -> dict[str, object]:
    direction: Vec3 = light.direction or (0, -1, 0)
    return {
        "position": light.position or (0, 0, 0),
        "direction": np.divide(direction, np.linalg.norm(direction)),
    }


def _kind_of(light: Light) -> str:
    return "flashlight" if light.follow_camera else light.type


def _bounds(bounds: Bounds) -> dict[str, object]:
    return {"centre": bounds.centre, "half_size": bounds.half_size, "radius": bounds.radius}


def _panes(writer: FrameWriter) -> dict[str, Reference]:
    colors = np.pad(difference.heat_colors(), ((0, 0), (0, 1)), constant_values=255)
    ramp = TextureData(lambda: [colors[None]], Sampling())
    return {
        name: writer.draw(
            Draw(
                program_text("passes/screen.vert", f"passes/{name}.frag"),
                Vertices({}, None),
                state=DrawState(depth_test=False),
                textures=textures,
            )
        )
        for name, textures in (("copy", {}), ("heat", {"sRamp": ramp}))
    }
