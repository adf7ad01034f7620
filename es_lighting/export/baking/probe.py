"""Runs a surface's own lighting GLSL at any points, and turns the result into vertex colours."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.frame import BufferData, Draw, VertexInput, Vertices
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.srgb import decoded, encoded

# The columns of a point's values. They are interpolated across a triangle.
NORMAL, UVS, UVS2, COLOR = slice(0, 3), slice(3, 5), slice(5, 7), slice(7, 11)
CHECKER_POINT, BOUNCED_LIGHT = slice(11, 14), slice(14, 17)
VALUES = 17
_ATTRIBUTES = {
    "aWorldNormal": NORMAL,
    "aTexCoor": UVS,
    "aTexCoor2": UVS2,
    "aColor": COLOR,
    "aPosition": CHECKER_POINT,
    "aBouncedLight": BOUNCED_LIGHT,
    "aWorldPosition": slice(VALUES, VALUES + 3),
}
# Each side has vertices of its own. The rest need a pixel, or more than vertices can hold.
_SWITCHES = dict.fromkeys(("DOUBLE_SIDED", "NORMAL_MAP", "REFLECTION", "MEDIUMP"), False)


class Lit(NamedTuple):
    """Points as a glTF viewer has them: it multiplies these two, and encodes the product."""

    colors: Array  # may pass 1, which COLOR_0 may not
    texels: Array

    @property
    def displayed(self) -> Array:
        return encoded(np.minimum(self.colors, 1) * self.texels)


class SurfaceProbe:
    """For one batch of the frame that the renderer drew last."""

    def __init__(self, renderer: SceneRenderer, visible: VisibleBatch, *, highlights: bool) -> None:
        self._renderer, builder, batch = renderer, renderer.builder, visible.batch
        assert batch.variant is not None
        self._is_srgb = builder.render_settings.color_space == "srgb"
        switches = {
            **batch.variant.switches("per-fragment", visible.instances.extra_names),
            **_SWITCHES,
            "HIGHLIGHTS": highlights,
        }
        outputs = "vSurfaceColor", "vTexel"
        program = program_text("probes/bake.vert", "passes/empty.frag", switches, outputs)
        first = visible.instances.detached(0)
        draw = batch.technique.draws_with(program, first, builder.context)[0]
        self._draw = draw if highlights else without_highlights(draw)

    def light(self, positions: Array, values: Array, texels_a_side: int) -> Lit:
        """`texels_a_side` is the size of the diffuse map's mipmap that the colours are to suit."""
        renderer = self._renderer
        rows = np.empty((len(values), VALUES + 3), np.float32)
        rows[:, :VALUES], rows[:, VALUES:] = values, positions - renderer.builder.view.origin
        data = BufferData(rows)
        attributes = {
            name: VertexInput(data, span.stop - span.start, span.start, VALUES + 3)
            for name, span in _ATTRIBUTES.items()
        }
        uniforms = {**self._draw.uniforms, "uTexelsASide": float(texels_a_side)}
        draw = replace(self._draw, vertices=Vertices(attributes, None), uniforms=uniforms)
        found = renderer.readback.outputs(draw, renderer.color_pass, len(rows), 6)[0]
        found = np.fmin(np.fmax(found, 0), 1)  # these also turn NaN to 0
        linear = found if self._is_srgb else decoded(found)
        return Lit(linear[:, :3] / linear[:, 3:], linear[:, 3:])


def bounced_light(renderer: SceneRenderer, visible: VisibleBatch, *, back: bool) -> Array:
    """(instances, vertices, 3): what the picture's own vertex shader sends to the fragments."""
    batch, instances = visible.batch, visible.instances
    assert batch.variant is not None
    switches = batch.variant.switches("per-fragment", instances.extra_names)
    program = program_text("per-fragment.vert", "per-fragment.frag", switches, ("vBouncedLight",))
    draws = batch.technique.draws_with(program, instances, renderer.builder.context)
    draw = next(each for each in draws if (each.state.cull == "front") == back)
    vertices = len(instances.buffers.mesh.positions)
    return renderer.readback.outputs(draw, renderer.color_pass, vertices, 3)


def without_highlights(draw: Draw) -> Draw:
    names = draw.uniforms.keys() & {"uSpecular", "material.specular"}
    black = {name: np.zeros_like(draw.uniforms[name]) for name in names}
    if (products := draw.uniforms.get("uLightProducts")) is not None:
        black["uLightProducts"] = products * [[1], [1], [0]]
    return replace(draw, uniforms={**draw.uniforms, **black})
