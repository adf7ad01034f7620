"""es-lighting, drawing as its window does."""

from dataclasses import replace
from typing import Any

from PIL import Image

from es_lighting.gles.passes import finish
from es_lighting.renderer.builder import Options
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.renderer import picture_of
from es_lighting.renderer.scene_renderer import SceneRenderer
from tools.benchmark.contenders.protocol import idle_the_driver, read_job, serve
from tools.benchmark.scenes import SCENES, SIZE, animation


def main(job: dict[str, Any]) -> None:
    scene, options = SCENES[job["scene"]](), Options(job["shading"])
    move = animation(scene, job["degrees"])
    with headless_resources() as resources:
        scene_renderer = SceneRenderer(resources)
        if job["python_only"]:
            idle_the_driver()

        def draw(frame: int) -> None:
            move(frame)
            canvas = scene_renderer.draw(scene, SIZE, options)
            if job["read_back"]:
                picture_of(canvas)
            elif not job["python_only"]:
                finish()

        def picture(frame: int) -> Image.Image:
            move(frame)
            pixels = scene_renderer.draw(scene, SIZE, replace(options, coverage=True)).read()
            resources.context.check()
            return Image.fromarray(pixels)

        serve(draw, picture)


if __name__ == "__main__":
    main(read_job())
