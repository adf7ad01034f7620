"""What an animation or an app does in each frame, and the plainer work that it is held against."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import es_lighting as es
from es_lighting.analysis.explain.explainer import Explainer, brightness_along
from es_lighting.gles.api import gl
from es_lighting.gles.passes import finish
from es_lighting.renderer.builder import Options
from es_lighting.renderer.picking import pick
from es_lighting.renderer.play.resources import Resources, headless_resources
from es_lighting.renderer.scene_renderer import SceneRenderer
from tools.benchmark.contenders.protocol import read_job, serve
from tools.benchmark.scenes import SCENES, SIZE, animation, crowd

VIDEO = (1080, 1920, 3)

Work = Callable[[int], object]


def characters(resources: Resources, *, playing: bool) -> Work:
    scene, scene_renderer = crowd(playing=playing), SceneRenderer(resources)
    return lambda frame: scene_renderer.draw(scene, SIZE, Options(seconds=frame / 60))


def video(resources: Resources, *, in_scene: bool) -> Work:
    """Our picture is tiny, so that what is timed is getting the new one to the GPU."""
    pictures = np.random.default_rng(1).integers(0, 256, (2, *VIDEO), np.uint8)
    material, scene_renderer = es.Material(unlit=True), SceneRenderer(resources)
    scene = es.Scene(objects=[es.Object(shape="plane", material=material)])
    size = VIDEO[1], VIDEO[0]

    def through_the_scene(frame: int) -> None:
        material.diffuse_map = pictures[frame % 2]
        scene_renderer.draw(scene, (64, 36))

    def by_hand(frame: int) -> None:
        layout = gl.GL_RGB, gl.GL_UNSIGNED_BYTE
        gl.glTexSubImage2D(gl.GL_TEXTURE_2D, 0, 0, 0, *size, *layout, pictures[frame % 2])
        gl.glGenerateMipmap(gl.GL_TEXTURE_2D)

    if not in_scene:
        gl.glBindTexture(gl.GL_TEXTURE_2D, gl.glGenTextures(1))
        gl.glTexStorage2D(gl.GL_TEXTURE_2D, max(size).bit_length(), gl.GL_RGB8, *size)
    return through_the_scene if in_scene else by_hand


def picking(resources: Resources, *, scene: str, picks: bool) -> Work:
    drawn, scene_renderer = SCENES[scene](), SceneRenderer(resources)
    scene_renderer.draw(drawn, SIZE)

    def one_pick(frame: int) -> None:
        scene_renderer.prepare(drawn, SIZE, Options())
        pick(scene_renderer, drawn, 640 + 90 * math.cos(frame), 380 + 90 * math.sin(frame))

    return one_pick if picks else lambda _: scene_renderer.draw(drawn, SIZE)


def dragging(resources: Resources, *, pinned: bool) -> Work:
    """Both panes of the ball, as the window draws them."""
    scene, explainer = es.load_scene("ball"), Explainer()
    sides = {stage: SceneRenderer(resources) for stage in ("per-vertex", "per-fragment")}
    move, size = animation(scene), (SIZE[0] // 2, SIZE[1])

    def drag(frame: int) -> None:
        move(frame)
        for stage, scene_renderer in sides.items():
            scene_renderer.draw(scene, size, Options(stage))
        if pinned:
            explainer.explain(*sides.values(), 300, 300)
            for scene_renderer in sides.values():
                brightness_along(scene_renderer, 300, 300, 60)

    return drag


def main(job: dict[str, Any]) -> None:
    makers = {each.__name__: each for each in (characters, video, picking, dragging)}
    with headless_resources() as resources:
        work = makers[job.pop("work")](resources, **job)

        def draw(frame: int) -> None:
            work(frame)
            finish()

        serve(draw, draw)


if __name__ == "__main__":
    main(read_job())
