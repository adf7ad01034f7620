"""pygfx, with a model and an animation mixer for each character. It runs in its own environment."""

from typing import Any

import numpy as np
import pygfx as gfx
from PIL import Image
from rendercanvas.offscreen import RenderCanvas

from tools.benchmark.contenders.protocol import read_job, serve


def main(job: dict[str, Any]) -> None:
    scene, mixers = gfx.Scene(), []
    for position, seconds in job["characters"]:
        model = gfx.load_gltf(job["model"], quiet=True)
        scene.add(root := model.scenes[0])
        root.local.position = position
        mixers.append(mixer := gfx.AnimationMixer())
        mixer.clip_action(model.animations[0]).play()
        mixer.update(seconds)
    scene.add(sun := gfx.DirectionalLight())
    sun.local.position = -np.array(job["light_direction"])
    width, height = job["size"]
    # Its field of view is the mean of the horizontal and the vertical.
    half = np.tan(np.radians(job["fov"]) / 2) * (1 + width / height) / 2
    camera = gfx.PerspectiveCamera(np.degrees(2 * np.arctan(half)), width / height)
    camera.local.position = job["eye"]
    camera.show_pos(job["target"])
    canvas = RenderCanvas(size=(width, height), pixel_ratio=1)
    renderer = gfx.WgpuRenderer(canvas, pixel_scale=1, ppaa="none")
    canvas.request_draw(lambda: renderer.render(scene, camera))

    def picture(_: int) -> Image.Image:
        for mixer in mixers:
            mixer.update(1 / 60)
        return Image.fromarray(np.asarray(canvas.draw())).convert("RGB")

    serve(picture, picture)


if __name__ == "__main__":
    main(read_job())
