"""es-lighting, drawing as its window does."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PIL import Image

from es_lighting.gles.api import gl
from es_lighting.gles.passes import finish
from es_lighting.renderer.builder import Options
from es_lighting.renderer.painter import Painter
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.renderer import picture_of
from tools.benchmark.contenders.serving import read_job, serve
from tools.benchmark.scenes import SCENES, SIZE, animation

# Every ES 3.0 call that sets the driver drawing, and which argument says how much.
_AMOUNT_ARGUMENT = {
    "glClear": 0,
    "glDrawArrays": 2,
    "glDrawArraysInstanced": 2,
    "glDrawElements": 1,
    "glDrawElementsInstanced": 1,
    "glDrawRangeElements": 3,
}


def idle_the_driver() -> None:
    """Keep every GL call, but have each clear and draw ask for nothing."""

    def emptied(function: Callable[..., None], at: int) -> Callable[..., None]:
        return lambda *arguments: function(*arguments[:at], 0, *arguments[at + 1 :])

    for name, at in _AMOUNT_ARGUMENT.items():
        setattr(gl, name, emptied(getattr(gl, name), at))


def main(job: dict[str, Any]) -> None:
    scene, options = SCENES[job["scene"]](), Options(job["shading"])
    move = animation(scene, job["degrees"])
    with headless_resources() as resources:
        painter = Painter(resources)
        if job["python_only"]:
            idle_the_driver()

        def draw(frame: int) -> None:
            move(frame)
            canvas = painter.draw(scene, SIZE, options)
            if job["read_back"]:
                picture_of(canvas)
            elif not job["python_only"]:
                finish()

        def picture(frame: int) -> Image.Image:
            move(frame)
            pixels = painter.draw(scene, SIZE, replace(options, coverage=True)).read()
            resources.context.check()
            return Image.fromarray(pixels)

        serve(draw, picture)


if __name__ == "__main__":
    main(read_job())
