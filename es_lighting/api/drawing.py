"""Pictures of a scene: in one shading, or in both side by side."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from es_lighting.device.driver import DriverName
from es_lighting.formats.scenes.storage import SceneName, as_scene
from es_lighting.gles.textures import Size
from es_lighting.renderer import renderer
from es_lighting.renderer.builder import Options, check_shading
from es_lighting.renderer.renderer import DEFAULT_SIZE, Folder
from es_lighting.scene.checks import check_render
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading, triple

if TYPE_CHECKING:
    from PIL.Image import Image

_SAMPLE = (32, 32)
_LAMP_AREA, _ALL_LAMPS_AREA = 0.005, 0.03  # of the picture; more than that must be an object


class Renderer(renderer.Renderer):
    """Keeps its context and GPU resources between frames. Close it, or use it in a `with`.

    With `context="current"` it works in the ES 3 context that the caller has made current.
    """

    def render(self, scene: Scene, *, shading: Shading | Literal["both"] | None = None) -> "Image":
        """An RGB picture of the scene as it now stands. `"both"` gives two labelled panes."""
        if shading != "both":
            check_shading(shading, "both")
            return super().render(scene, shading=shading)
        from es_lighting.analysis.report.pictures.labels import both_panes

        return both_panes(partial(self._picture, scene), self._size)

    def _picture(self, scene: Scene, size: Size, options: Options) -> "Image":
        picture = super()._picture(scene, size, options)
        if self._once and scene.objects and (cause := self._why_empty(scene, picture, options)):
            which = f"{options.shading} picture" if options.shading else "picture"
            self._resources.notify_once(f"The {which} shows none of its objects. {cause}")
        return picture

    def _why_empty(self, scene: Scene, picture: "Image", options: Options) -> str | None:
        """None if it shows an object, which a few of its pixels nearly always settle."""
        from PIL import Image

        builder, settings = self._scene_renderer.builder, check_render(scene.render)
        background = np.clip(triple(settings.background), 0, 1) * 255
        lamps = min(_LAMP_AREA * len(scene.lights), _ALL_LAMPS_AREA) if settings.lamps else 0

        def fraction_shown(pixels: ArrayLike) -> float:
            return float((np.abs(pixels - background).max(axis=-1) > 1).mean())

        sample = np.asarray(picture.resize(_SAMPLE, Image.Resampling.NEAREST))
        if fraction_shown(sample) > lamps:
            return None
        if builder.batches.all and not builder.visible:  # the builder has said why
            return None
        if not lamps and fraction_shown(np.transpose(picture.getextrema())):
            return None
        with self._working():
            options = replace(options, coverage=True, single_frame=True)
            pixels = self._paint(scene, picture.size, options).read()
        bare = Image.fromarray(pixels[..., :3])
        if fraction_shown(np.transpose(bare.getextrema())):
            return None
        if pixels[..., 3].any():
            return "They have the background's colour. Check the lights and the materials."
        if builder.has_users_shaders:
            return "Check the matrices and uniforms that your shaders get, and any discard."
        return "They may be hidden, transparent, too small or seen from behind."


def render(
    scene: Scene | SceneName,
    size: Size = DEFAULT_SIZE,
    *,
    shading: Shading | Literal["both"] | None = None,
    driver: DriverName = "auto",
    angle_dir: Folder | None = None,
) -> "Image":
    """One RGB picture, with no display needed. For many, a `Renderer` is much faster."""
    scene = as_scene(scene)
    with Renderer(size, driver=driver, angle_dir=angle_dir) as instance:
        instance._once = True
        return instance.render(scene, shading=shading)
