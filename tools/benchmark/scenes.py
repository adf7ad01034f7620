"""What the benchmark draws, and how it moves from frame to frame."""

import math
import os
import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Literal

from pyglm import glm

import es_lighting as es
from es_lighting.formats.geometries import geometries_of
from es_lighting.scene.lights import has_position
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.values import Vec3

SIZE = (1280, 720)
LAP = 60  # frames in which the light goes round once
SEED = 1
BUNNY = Path("/usr/share/glmark2/models/bunny.obj")

Glmark2Shading = Literal["gouraud", "phong"]


def ten_crates() -> es.Scene:
    scene = es.load_scene("multiple-lights")
    scene.render.lamps = False  # no peer draws them
    return scene


def crates(count: int, side: float = 1.0) -> es.Scene:
    """The ten crates' camera, lights and material, with the view filled evenly and in no order."""
    scene, rng = ten_crates(), random.Random(SEED)
    material = scene.objects[0].material
    places = _places_in_view(scene.camera, _depths(count, side), rng)
    scene.objects = [
        es.Object(
            shape="cube",
            material=material,
            position=next(places),
            rotation=es.Rotation(
                axis=(rng.gauss(), rng.gauss(), rng.gauss()),
                degrees=rng.uniform(0, 360),
            ),
            scale=side,
        )
        for _ in range(count)
    ]
    return scene


def plain_cubes(count: int = 1000) -> es.Scene:
    """The same field with no maps, and one point light that does not fade."""
    scene = crates(count)
    scene.materials = {scene.objects[0].material: es.Material(diffuse=(1.0, 0.5, 0.31))}
    scene.lights = [es.Light(type="point", position=(-20, 25, 30), ambient=0.15, diffuse=0.8)]
    return scene


def many_lights(count: int = 1000, lights: int = 64) -> es.Scene:
    """Crates and, one in five, glossy balls, with coloured lights among them."""
    # At full size, lights of this reach leave the field so dark that any shading scores well.
    side = 0.5
    scene, rng = crates(count, side), random.Random(SEED + 1)
    scene.materials["ball"] = es.Material(diffuse=0.8)
    for obj in scene.objects[::5]:
        obj.shape, obj.material, obj.scale = "sphere", "ball", side / 2
    # Evenly by depth, not by volume, which would leave the near objects, the large ones, unlit.
    places = _places_in_view(scene.camera, _depths(count, side), rng, power=1)
    scene.lights = [
        es.Light(
            type="point",
            position=next(places),
            reach=7,
            ambient=0.05,
            color=(rng.uniform(0.5, 2), rng.uniform(0.5, 2), rng.uniform(0.5, 2)),
        )
        for _ in range(lights)
    ]
    return scene


def under_a_sun() -> es.Scene:
    scene = many_lights(lights=24)
    scene.lights.append(
        es.Light(type="directional", direction=(-0.4, -1, -0.5), color=0.5, shadows=True)
    )
    return scene


def room(bounces: int) -> es.Scene:
    scene = es.load_scene("room")
    scene.render.bounces = bounces
    return scene


def bunny(shading: Glmark2Shading) -> es.Scene:
    """glmark2's shading scene: its model, camera, material and light."""
    obj = es.Object(model=str(BUNNY), smooth_angle=180, material="blue", rotation=es.Rotation())
    box = ScenePose([obj], geometries_of([obj])).placements
    (x, y, z), radius = box.centre[0].tolist(), math.hypot(*box.half_size[0])
    distance = 2 + radius
    fov = 2 * math.degrees(math.atan(radius / distance))
    scene = es.Scene(
        camera=es.Camera(
            position=(x, y, z + distance), target=(x, y, z), fov=fov, near=2, far=2 + 2 * radius
        ),
        materials={"blue": es.Material(diffuse=(0, 0, 1), ambient=0.2, specular=1, shininess=100)},
        objects=[obj],
    )
    if shading == "gouraud":
        scene.render.specular_model = "none"
        scene.lights = [es.Light(type="directional", direction=(-20, -20, -10))]
    else:
        above_eye = (x, y + 1, z + distance)
        scene.lights = [
            es.Light(type="point", position=above_eye, ambient=0.1, diffuse=0.8, specular=0.8)
        ]
    return scene


def crowd(*, playing: bool) -> es.Scene:
    """A hundred of one model, each at its own point of its first clip."""
    scene = es.load_scene(os.environ.get("ES_BENCHMARK_CHARACTER", "builtin:models/koi.glb"))
    step = 1.4 * ScenePose(scene.objects, geometries_of(scene.objects)).bounds.radius
    scene.objects = [
        es.Object(
            model=scene.objects[0].model,
            position=(at % 10 * step, 0, at // 10 * step),
            animation=0 if playing else None,
            time=at * 0.137,
        )
        for at in range(100)
    ]
    scene.lights = [es.Light(type="directional", direction=(-0.4, -1, -0.6))]
    scene.render.environment = None
    scene.camera = es.Camera(
        position=(4.5 * step, 6 * step, 15 * step), target=(4.5 * step, 0, 5.5 * step)
    )
    return scene


SCENES: dict[str, Callable[[], es.Scene]] = {
    "ten-crates": ten_crates,
    "10-crates": partial(crates, 10),
    "1000-crates": partial(crates, 1000),
    "10000-crates": partial(crates, 10_000),
    "plain-cubes": plain_cubes,
    "many-lights": many_lights,
    "under-a-sun": under_a_sun,
    "room": partial(room, 4),
    "direct-room": partial(room, 0),
    "bunny-gouraud": partial(bunny, "gouraud"),
    "bunny-phong": partial(bunny, "phong"),
}


def moving_light(scene: es.Scene) -> es.Light:
    return next(filter(has_position, scene.lights), scene.lights[0])


def light_path(scene: es.Scene) -> list[Vec3]:
    """The moving light's position, or else direction, in each frame of a lap from where it is."""
    light = moving_light(scene)
    x, y, z = light.position or light.direction
    angles = (math.tau * frame / LAP for frame in range(LAP))
    return [(x + math.sin(angle), y + 1 - math.cos(angle), z) for angle in angles]


def animation(scene: es.Scene, degrees: float = 0.0) -> Callable[[int], None]:
    """A function that puts the scene as it is in a given frame.

    The first object turns through `degrees` in each lap.
    """
    light, path = moving_light(scene), light_path(scene)
    key = "position" if has_position(light) else "direction"

    def move(frame: int) -> None:
        setattr(light, key, path[frame % LAP])
        if degrees:
            scene.objects[0].rotation.degrees = degrees * (frame % LAP) / LAP

    return move


def _depths(count: int, side: float) -> tuple[float, float]:
    """The nearest and farthest depth of a field, which is about as dense for any count."""
    return 4 * side, 4 * side * count ** (1 / 3)


def _places_in_view(
    camera: es.Camera, depths: tuple[float, float], rng: random.Random, power: int = 3
) -> Iterator[Vec3]:
    """Points in view, spread evenly in a power of their depth; the third is even by volume."""
    to_world = glm.inverse(glm.lookAt(camera.position, camera.target, camera.up))
    slope = math.tan(math.radians(camera.fov) / 2)
    while True:
        depth = rng.uniform(depths[0] ** power, depths[1] ** power) ** (1 / power)
        x = rng.uniform(-1, 1) * depth * slope * SIZE[0] / SIZE[1]
        y = rng.uniform(-1, 1) * depth * slope
        yield (to_world * glm.vec3(x, y, -depth)).to_tuple()
