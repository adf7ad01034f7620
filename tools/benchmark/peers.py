"""Starting the peers that are Python libraries, and telling them a scene as plain numbers."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from pyglm import glm

import es_lighting as es
from es_lighting.files import ASSETS
from es_lighting.formats.geometries import geometries_of
from es_lighting.scene.pose import ScenePose
from tools.benchmark.environments import python_with
from tools.benchmark.scenes import SIZE, light_path
from tools.benchmark.workers import Worker
from tools.benchmark.xvfb import private_display


@contextmanager
def pi3d(scene: es.Scene) -> Iterator[Worker]:
    with (
        private_display() as display,
        Worker("with_pi3d", _in_eye_space(scene), python_with("pi3d"), display) as worker,
    ):
        yield worker


def pyrender(scene: es.Scene) -> Worker:
    headless = {"PYOPENGL_PLATFORM": "egl", "EGL_PLATFORM": "surfaceless", "DISPLAY": ""}
    return Worker("with_pyrender", _in_eye_space(scene), python_with("pyrender"), headless)


def pygfx(scene: es.Scene) -> Worker:
    """Copies of one animated model, under one directional light."""
    camera, model = scene.camera, scene.objects[0].model
    job = {
        "size": SIZE,
        "model": model.replace("builtin:", f"{ASSETS}/"),
        "characters": [(each.position, each.time) for each in scene.objects],
        "light_direction": scene.lights[0].direction,
        "eye": camera.position,
        "target": camera.target,
        "fov": camera.fov,
    }
    return Worker("with_pygfx", job, python_with("pygfx"), {"WGPU_BACKEND_TYPE": "Vulkan"})


def _in_eye_space(scene: es.Scene) -> dict[str, Any]:
    """Cubes of one material under one point light, seen from the origin along −Z."""
    camera, (light,), (material,) = scene.camera, scene.lights, scene.materials.values()
    view = glm.lookAt(camera.position, camera.target, camera.up)
    placed = ScenePose(scene.objects, geometries_of(scene.objects)).placements
    models = np.tile(np.eye(4), (len(scene.objects), 1, 1))
    models[:, :3, :3], models[:, :3, 3] = placed.linear, placed.translation
    typical_distance = math.dist(light.position, placed.centre.mean(axis=0))
    return {
        "size": SIZE,
        "background": scene.render.background,
        "fov": camera.fov,
        "near": camera.near,
        "far": camera.far,
        "color": material.diffuse,
        "matrices": (np.array(view.to_list()).T @ models).tolist(),
        "light_path": [(view * glm.vec3(point)).to_tuple() for point in light_path(scene)],
        "ambient": light.ambient,
        # The peers' point lights always fade with the square of the distance.
        "inverse_square_strength": light.diffuse[0] * typical_distance**2,
    }
