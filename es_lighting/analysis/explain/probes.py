"""Runs the scene's own lighting GLSL at a few points, and reads back its numbers."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.frame import BufferData, VertexInput, Vertices
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.picking import Pixel, SurfaceHit, hits_on, one_instance, with_triangles
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.renderer.world.lights import ANY_COLORS, peak_of, shader_order

# With the terms apart, a metal's highlight is still a specular term.
_SWITCHES = {"SEPARATE_TERMS": True, "MEDIUMP": False, "BOUNCE_ALONE": False}
_SURFACE_ROWS = 8
_OUTPUTS = (
    "vToEye",
    "vToLight",
    "vFactors",
    "vAmbientTerm",
    "vDiffuseTerm",
    "vSpecularTerm",
    "vGrazingTerm",
)
_OUTPUT_FLOATS = 22
_ATTRIBUTES = {
    "aWorldPosition": (3, 0),
    "aWorldNormal": (3, 3),
    "aGeometricNormal": (3, 6),
    "aRoughness": (1, 9),
}


class Surface(NamedTuple):
    """One pixel of a surface. Its colour is `constant` plus each term times its factor."""

    factors: Doubles  # (4, 3): for the ambient, diffuse, specular and grazing terms
    constant: Doubles
    alpha: float
    position: Doubles  # in the GPU's world
    roughness: float
    normal: Doubles
    geometric_normal: Doubles


class Lighting(NamedTuple):
    """At several points. The second axis is the lights, in the scene's order."""

    to_eye: Doubles  # (points, 3)
    to_light: Doubles  # (points, lights, 3)
    n_dot_l: Doubles
    attenuation: Doubles
    cone: Doubles
    shadow: Doubles
    terms: Doubles  # (points, lights, 4, 3), before the maps
    rest: Doubles  # (points, 4, 3): what shade() adds besides


def probe_surface(scene_renderer: SceneRenderer, hit: SurfaceHit, pixel: Pixel) -> Surface:
    """As that renderer draws it. `hit` may come from one that draws the other shading."""
    builder, visible = scene_renderer.builder, _drawn_instance(scene_renderer, hit)
    batch, instances = visible.batch, visible.instances
    assert batch.variant is not None
    switches = {
        **batch.variant.switches(visible.choice.frequency, instances.extra_names),
        **_SWITCHES,
    }
    program = program_text("per-fragment.vert", "probes/surface.frag", switches)
    chosen = [hit.triangle]
    if instances.extras:  # a mesh that bounced light has cut finer
        found = hits_on(scene_renderer, visible, pixel)
        chosen = [each.triangle for each in found if abs(each.depth - hit.depth) < 1e-5] or chosen
    triangles = instances.buffers.mesh.triangles[chosen]
    draws = [
        replace(
            with_triangles(draw, triangles),
            state=draw.state._replace(blend=False, depth_write=True),
        )
        for draw in batch.technique.draws_with(program, instances, builder.context)
    ]
    slots = [
        [replace(draw, uniforms={**draw.uniforms, "uRow": row}) for draw in draws]
        for row in range(_SURFACE_ROWS)
    ]
    within, size = scene_renderer.color_pass, builder.view.size
    rows = scene_renderer.readback.pixels(slots, within, size, pixel, floats=True).astype(
        np.float64
    )
    alpha = rows[4, 3] if batch.technique.alpha == "blend" else 1.0
    return Surface(
        rows[:4, :3], rows[4, :3], alpha, rows[5, :3], rows[5, 3], rows[6, :3], rows[7, :3]
    )


class LightProbe:
    """Points are rows of a position, a normal, a geometric normal and a roughness."""

    def __init__(self, points: Doubles) -> None:
        data, self._count = BufferData(points.astype(np.float32)), len(points)
        attributes = {
            name: VertexInput(data, *span, points.shape[1]) for name, span in _ATTRIBUTES.items()
        }
        self._vertices = Vertices(attributes, None)

    def run(self, scene_renderer: SceneRenderer, hit: SurfaceHit) -> Lighting:
        builder, batch = scene_renderer.builder, hit.visible.batch
        assert batch.variant is not None
        lights = builder.scene_lights
        switches = {
            **batch.variant.switches("per-fragment"),
            **builder.lights.switches,
            **ANY_COLORS,
            **_SWITCHES,
        }
        program = program_text("probes/lights.vert", "passes/empty.frag", switches, _OUTPUTS)
        # The whole batch's instances, since they decide its shadows' terminator offset.
        instances = batch.instances(*hit.visible.choice)
        draw = batch.technique.draws_with(program, instances, builder.context)[0]
        draw = replace(draw, vertices=self._vertices, instances=len(lights) + 1)
        found = scene_renderer.readback.outputs(
            draw, scene_renderer.color_pass, self._count, _OUTPUT_FLOATS
        )
        rows = np.nan_to_num(found.astype(np.float64)).swapaxes(0, 1)
        each = rows[:, np.argsort(shader_order(lights)).astype(np.intp)]
        terms = each[..., 10:].reshape(self._count, -1, 4, 3) * (not batch.material.unlit)
        n_dot_l, attenuation, cone, shadow = each[..., 6:10].transpose(2, 0, 1)
        return Lighting(
            rows[:, -1, :3],
            each[..., 3:6],
            n_dot_l,
            attenuation / [peak_of(light) for light in lights],
            np.where([light.type == "spot" for light in lights], cone, 1.0),
            shadow,
            terms,
            rows[:, -1, 10:].reshape(-1, 4, 3) - terms.sum(axis=1),
        )


def _drawn_instance(scene_renderer: SceneRenderer, hit: SurfaceHit) -> VisibleBatch:
    builder, item = scene_renderer.builder, hit.visible.items[0]
    whole = next(each for each in builder.visible if item in each.items)
    drawn = next(each for each in builder.with_bounced_light([whole]) if item in each.items)
    return one_instance(drawn, int(np.argmax(drawn.items == item)))
