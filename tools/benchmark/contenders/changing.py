"""Frames in which something changes, through the public interface.

The picture is tiny and the driver is given nothing to draw, so Python's share is what is timed.
"""

import math
import random
from collections.abc import Callable
from typing import Any

import es_lighting as es
from tools.benchmark.contenders.protocol import idle_the_driver, read_job, serve

SIZE = (64, 36)


def field(count: int, *, own_materials: bool) -> es.Scene:
    rng, scene = random.Random(1), es.load_scene("multiple-lights")
    scene.render.lamps = False
    scene.camera = es.Camera(position=(0, 0, 30))
    names = [f"paint{at}" for at in range(count)] if own_materials else [*scene.materials] * count
    if own_materials:
        scene.materials = {
            name: es.Material(diffuse=[rng.random() for _ in "rgb"]) for name in names
        }
    scene.objects = [
        es.Object(
            shape="cube",
            material=name,
            position=[rng.uniform(-8, 8) for _ in "xyz"],
            rotation=es.Rotation(axis=(1, 0.3, 0.5), degrees=rng.uniform(0, 360)),
        )
        for name in names[:count]
    ]
    return scene


def change_of(name: str) -> tuple[es.Scene, Callable[[int], None]]:
    count = {"camera": 10, "objects": 1000, "root": 1000}.get(name, 200)
    scene = field(count, own_materials=count == 200)
    start_positions = [obj.position for obj in scene.objects]

    def orbit(frame: int) -> None:
        scene.camera.position = (30 * math.sin(frame / 50), 0.0, 30 * math.cos(frame / 50))

    def move_all(frame: int) -> None:
        lift = math.sin(frame / 10)
        for obj, (x, y, z) in zip(scene.objects, start_positions, strict=True):
            obj.position = (x, y + lift, z)

    def move_root(frame: int) -> None:
        scene.objects[-1].position = (0.0, math.sin(frame / 10), 0.0)

    def add_one(frame: int) -> None:
        place = (math.sin(frame), math.cos(frame), 9.0)
        scene.objects[count:] = [
            es.Object(shape="cube", material=f"paint{frame % count}", position=place)
        ]

    if name == "root":
        for obj in scene.objects:
            obj.parent = "root"
        scene.objects.append(es.Object(name="root"))
    return scene, {"objects": move_all, "root": move_root, "added": add_one}.get(name, orbit)


def main(job: dict[str, Any]) -> None:
    scene, change = change_of(job["change"])
    with es.Renderer(SIZE) as renderer:
        renderer.render(scene)
        idle_the_driver()

        def draw(frame: int) -> Any:
            change(frame)
            return renderer.render(scene)

        serve(draw, draw)


if __name__ == "__main__":
    main(read_job())
