"""pi3d, with one shape for each cube. It runs in its own environment, on an X display."""

from typing import Any

import numpy as np
from PIL import Image
from pyxlib import xlib

from tools.benchmark.contenders.protocol import read_job, serve

# pi3d's space is left-handed: it looks along +Z.
_MIRROR = np.diag([1, 1, -1, 1])


def main(job: dict[str, Any]) -> None:
    # Left to itself, pi3d ignores DISPLAY and takes the first X server that it finds.
    open_display = xlib.XOpenDisplay
    xlib.XOpenDisplay = lambda _name: open_display(None)
    import pi3d

    width, height = job["size"]
    display = pi3d.Display.create(w=width, h=height, samples=0, background=(*job["background"], 1))
    camera = pi3d.Camera(
        at=(0, 0, 1), eye=(0, 0, 0), lens=(job["near"], job["far"], job["fov"], width / height)
    )
    path = [(x, y, -z) for x, y, z in job["light_path"]]
    light = pi3d.Light(path[0], [job["inverse_square_strength"]] * 3, job["ambient"], is_point=True)
    shader = pi3d.Shader("mat_light")
    cubes = [pi3d.Cuboid(camera=camera, light=light) for _ in job["matrices"]]
    for cube, matrix in zip(cubes, job["matrices"], strict=True):
        cube.tr1 = (_MIRROR @ matrix @ _MIRROR).T.astype(np.float32)
        cube.set_shader(shader)
        cube.set_material(job["color"])

    def draw(frame: int) -> None:
        """What `loop_running` does, less the swap, which the others do not pay for."""
        display.clear()
        light.position(path[frame % len(path)])
        for cube in cubes:
            cube.set_light(light)
            cube.draw()
        camera.was_moved = False
        pi3d.opengles.glFinish()

    def picture(frame: int) -> Image.Image:
        draw(frame)
        return Image.fromarray(pi3d.screenshot()).convert("RGB")

    serve(draw, picture)


if __name__ == "__main__":
    main(read_job())
