"""All that the page knows of its scenes: `description.d.ts` gives the types."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from es_lighting.analysis.measure import difference, timing
from es_lighting.analysis.measure.sides import Side
from es_lighting.export.frames import linker
from es_lighting.export.web import controls
from es_lighting.export.web.builder import PageBuilder
from es_lighting.export.web.captions import page_caption
from es_lighting.export.web.frames import FrameWriter
from es_lighting.export.web.packing import Packer, Reference
from es_lighting.export.web.privacy import without_folders
from es_lighting.export.web.sides import SideWriter
from es_lighting.export.web.textures import LARGEST_TEXTURE
from es_lighting.formats.geometries import pose_scene
from es_lighting.gles.capabilities import SOFTWARE
from es_lighting.gles.passes import DrawState
from es_lighting.gles.textures import Sampling, Size
from es_lighting.renderer.frame import Draw, TextureData, Vertices
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.materials import light_inputs
from es_lighting.renderer.passes import shadow_views
from es_lighting.renderer.renderer import DEFAULT_SIZE
from es_lighting.renderer.world import view
from es_lighting.renderer.world.lights import WIDEST_VIEW
from es_lighting.scene import framing
from es_lighting.scene.types import Scene

_CONSTANTS = {
    "minAspect": DEFAULT_SIZE[0] / DEFAULT_SIZE[1],
    "maxDepthRatio": framing.MAX_DEPTH_RATIO,
    "sphereMargin": framing.SPHERE_MARGIN,
    "closeUpFill": framing.CLOSE_UP_FILL,
    "orthoSetback": view.ORTHO_SETBACK,
    "borderTexels": shadow_views.BORDER_TEXELS,
    "shadowDepthRatio": shadow_views.MAX_CASTER_DEPTH_RATIO,
    "maxShadowDepthRatio": shadow_views.MAX_DEPTH_RATIO,
    "maxShadowHalfAngle": WIDEST_VIEW,
    "sunDistance": light_inputs.SUN_DISTANCE,
    "minRelativeGap": timing.LEAST_GAP,
    "tolerance": difference.TOLERANCE,
}
_AUTO_IS_FIXED = (
    "Auto chose each object's shading for the first view and lights, and keeps to that here."
)
_BOUNCE_IS_FIXED = (
    "Bounced light was worked out once, and does not follow the lights or the objects here."
)
_TERMS_ARE_FIXED = "This scene's own shaders fix its terms, so they cannot be switched off."


def describe(
    scenes: Sequence[Scene], sides: tuple[Side, Side], size: Size, notify: Callable[[str], None]
) -> str:
    """Packed as text. The scenes must have been checked."""
    writer = FrameWriter(Packer())
    with linker() as link:

        def side_writer(side: Side, scene: Scene) -> SideWriter:
            builder = PageBuilder(LARGEST_TEXTURE, notify, link)
            return SideWriter(writer, builder, side, side.checked_scene(scene), size)

        entries = [_scene(scene, [side_writer(side, scene) for side in sides]) for scene in scenes]
    writer.packer.entry(
        {
            "size": size,
            "scenes": entries,
            "panes": _panes(writer),
            "constants": _CONSTANTS,
            "reachTable": controls.reach_table(),
            "plainWords": [
                (db if math.isfinite(db) else math.copysign(1e9, db), words)
                for db, words in difference.PLAIN_WORDS
            ],
            "software": SOFTWARE.pattern,
        }
    )
    return writer.packer.text()


def _scene(scene: Scene, sides: list[SideWriter]) -> dict[str, object]:
    builders = [side.builder for side in sides]
    used = controls.keys_in_use(builders)
    terms = {term for side in sides for term in controls.switchable_terms(side.scene, side.builder)}
    has_choice = "specular" in terms and not any(each.has_users_shaders for each in builders)
    models = controls.specular_models([side.scene for side in sides]) if has_choice else ()
    lights = pose_scene(scene).world_lights(scene.lights)
    return {
        "title": without_folders(scene.title),
        "caption": without_folders(page_caption(scene.description)),
        "notes": list(dict.fromkeys(note for each in builders for note in _notes(each, terms))),
        "controls": [
            controls.light_control(index, light, used[index], sides[0].bounds)
            for index, (light, own) in enumerate(zip(lights, scene.lights, strict=True))
            if index in used and light.follow_camera == own.follow_camera  # or it is hidden
        ],
        "terms": sorted(terms),
        "specularModels": models,
        "time": scene.time,
        "duration": max(side.duration for side in sides),
        "readsClock": any("uTime" in each.custom_inputs for each in builders),
        "sides": [side.entry(models) for side in sides],
    }


def _notes(builder: PageBuilder, terms: set[str]) -> Iterator[str]:
    if builder.auto:
        yield _AUTO_IS_FIXED
    if builder.bounced_light:
        yield _BOUNCE_IS_FIXED
    if builder.has_users_shaders and not terms:
        yield _TERMS_ARE_FIXED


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
