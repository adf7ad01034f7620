"""A lit square that fills the picture, and the same picture worked out from the formulas."""

import math

import numpy as np
from numpy.typing import NDArray

from es_lighting.renderer.renderer import Renderer
from es_lighting.scene.types import Camera, Light, Material, Object, Scene
from es_lighting.scene.values import Stage

Array = NDArray[np.float64]

SIZE = (64, 64)
TOLERANCE = 3  # levels of 255

# Off centre and in colour, so that a flipped picture or swapped channels cannot pass.
_EYE, _FOV = (0.0, 0.0, 1.0), 45.0
_LIGHT = (0.2, 0.1, 0.4)
_AMBIENT, _DIFFUSE, _SPECULAR, _SHININESS = 0.1, 0.6, 0.3, 8.0
_COLOR = (1.0, 0.7, 0.4)


def largest_error(renderer: Renderer, shading: Stage) -> int:
    drawn = np.asarray(renderer.render(_scene(), shading=shading), np.float64)
    return int(np.abs(drawn - expected_picture(shading)).max())


def mediump_is_coarser(renderer: Renderer) -> bool:
    """Whether `mediump` changes the picture; where it is 32 bits, it cannot."""
    scene = _scene()
    scene.objects = [Object(shape="sphere", scale=(0.35, 0.35, 0.35), material="paint")]
    scene.lights[0].position = (0.5, 0.5, 2.0)
    exact = np.asarray(renderer.render(scene, shading="per-fragment"))
    scene.render.precision = "mediump"
    coarse = np.asarray(renderer.render(scene, shading="per-fragment"))
    # A stray pixel may round the other way in a program that was compiled differently.
    return bool((exact != coarse).any(axis=-1).mean() > 0.005)


def expected_picture(shading: Stage) -> Array:
    half_side = _EYE[2] * math.tan(math.radians(_FOV / 2))
    steps = ((np.arange(SIZE[0]) + 0.5) / SIZE[0] * 2 - 1) * half_side
    x, y = np.meshgrid(steps, -steps)
    color = _phong(x, y) if shading == "per-fragment" else _interpolated(x, y)
    levels: Array = np.round(np.clip(color, 0, 1) * 255)
    return levels


def _scene() -> Scene:
    def grey(level: float) -> tuple[float, float, float]:
        return level, level, level

    light = Light(type="point", position=_LIGHT, ambient=grey(_AMBIENT), diffuse=grey(_DIFFUSE))
    return Scene(
        camera=Camera(position=_EYE, fov=_FOV),
        lights=[light],
        materials={
            "paint": Material(diffuse=_COLOR, specular=grey(_SPECULAR), shininess=_SHININESS)
        },
        objects=[Object(shape="plane", material="paint")],
    )


def _phong(x: Array, y: Array) -> Array:
    """Phong lighting at points of the plane z = 0, whose normal is +Z."""
    point = np.stack([x, y, np.zeros_like(x)], axis=-1)
    to_light, to_eye = _normalized(np.array(_LIGHT) - point), _normalized(np.array(_EYE) - point)
    reflected = to_light * (-1, -1, 1)
    specular = np.maximum((reflected * to_eye).sum(axis=-1, keepdims=True), 0) ** _SHININESS
    color: Array = (
        np.array(_COLOR) * (_AMBIENT + _DIFFUSE * to_light[..., 2:]) + _SPECULAR * specular
    )
    return color


def _interpolated(x: Array, y: Array) -> Array:
    """The corners' lighting across the two triangles, which meet along u + v = 1."""
    corners = _phong(np.array([-0.5, 0.5, -0.5, 0.5]), np.array([-0.5, -0.5, 0.5, 0.5]))
    low_left, low_right, top_left, top_right = corners
    u, v = x[..., None] + 0.5, y[..., None] + 0.5
    lower = low_left * (1 - u - v) + low_right * u + top_left * v
    upper = top_right * (u + v - 1) + low_right * (1 - v) + top_left * (1 - u)
    color: Array = np.where(u + v < 1, lower, upper)
    return color


def _normalized(vectors: Array) -> Array:
    unit: Array = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return unit
