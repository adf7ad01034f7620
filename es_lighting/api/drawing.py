"""Pictures of a scene: in one shading, or in both side by side."""

from functools import partial
from typing import TYPE_CHECKING, Literal

from es_lighting.device.driver import DriverName
from es_lighting.formats.scenes.storage import SceneName, as_scene
from es_lighting.gles.textures import Size
from es_lighting.renderer import renderer
from es_lighting.renderer.builder import check_shading
from es_lighting.renderer.renderer import DEFAULT_SIZE, Folder
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading

if TYPE_CHECKING:
    from PIL.Image import Image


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
