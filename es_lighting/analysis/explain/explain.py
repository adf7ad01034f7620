"""Explains one pixel of a scene's picture."""

import math
from numbers import Real

from es_lighting.analysis.explain.explainer import Explainer
from es_lighting.analysis.explain.results import Explanation
from es_lighting.device.driver import DriverName
from es_lighting.errors import InputError
from es_lighting.formats.scenes.storage import SceneName, as_scene
from es_lighting.gles.textures import Size
from es_lighting.renderer.builder import Options
from es_lighting.renderer.materials.variant import STAGES
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.renderer import DEFAULT_SIZE, Folder, checked_size, use_driver
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.tables import quote
from es_lighting.scene.types import Scene


def explain(
    scene: Scene | SceneName,
    x: float,
    y: float,
    size: Size = DEFAULT_SIZE,
    *,
    driver: DriverName = "auto",
    angle_dir: Folder | None = None,
) -> Explanation:
    """Why pixel (x, y) of `render`'s picture, from the top left, has its colour in each shading."""
    width, height = size = checked_size(size)
    for name, value, side in (("x", x, width), ("y", y, height)):
        if not isinstance(value, Real) or not 0 <= float(value) < side:
            raise InputError(
                f"{name}: {quote(value)} is outside the picture, which is {width}×{height}. Give a "
                f"pixel from 0 to {side - 1}, counted from the top left, or a larger size."
            )
    scene = as_scene(scene)
    use_driver(driver, angle_dir)
    with headless_resources() as resources:
        per_vertex, per_fragment = renderers = [SceneRenderer(resources) for _ in STAGES]
        for scene_renderer, stage in zip(renderers, STAGES, strict=True):
            scene_renderer.draw(scene, size, Options(stage, single_frame=True))
        explanation = Explainer().explain(per_vertex, per_fragment, math.floor(x), math.floor(y))
        resources.context.check()
    return explanation
