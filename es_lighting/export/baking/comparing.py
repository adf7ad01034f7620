"""Draws a baked file as any model is drawn, and holds it against the scene."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from es_lighting.analysis.measure.difference import Pixels, measure
from es_lighting.export.baking.probe import without_highlights
from es_lighting.files import write_atomically
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.frame import Frame
from es_lighting.renderer.play.resources import Resources
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.framing import framed_aspect
from es_lighting.scene.types import Camera, Object, RenderSettings, Scene


def reference_picture(renderer: SceneRenderer, frame: Frame, *, highlights: bool) -> Pixels:
    *shadows, color = frame.passes
    if not highlights:
        color = replace(color, draws=tuple(map(without_highlights, color.draws)))
    return renderer.play(replace(frame, passes=(*shadows, color))).read()


class FileComparer:
    def __init__(
        self, resources: Resources, builder: FrameBuilder, camera: Camera, reference: Pixels
    ) -> None:
        """`builder` has built the reference, and `camera` is the scene's, before it was framed."""
        self._resources, self._reference, view = resources, reference, builder.view
        self.pixels = int(np.count_nonzero(reference[..., 3]))  # that show an object
        self._size, settings = view.size, builder.render_settings
        self._settings = RenderSettings(
            color_space="srgb", background=settings.background, samples=settings.samples
        )
        seen = view.camera
        self._camera = Camera(
            position=seen.position,
            target=seen.target,
            up=seen.up,
            fov=seen.fov,
            near=float(seen.near),
            far=float(seen.far),
            ortho_height=seen.ortho_height,
        )
        aspect = view.size[0] / view.size[1]
        held = framed_aspect(camera, aspect) if camera.position is None else None
        self._options = Options(hold_aspect=held, coverage=True, cull=False, single_frame=True)

    def psnr_db(self, data: bytes, scratch: Path) -> float:
        write_atomically(scratch, data)
        objects = [Object(model=str(scratch))]
        scene = Scene(render=self._settings, camera=self._camera, lights=[], objects=objects)
        with SceneRenderer(self._resources) as renderer:
            picture = renderer.draw(scene, self._size, self._options).read()
            return measure(self._reference, picture).psnr_db
