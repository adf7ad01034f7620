"""What the page lets a reader change in a scene."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from es_lighting.analysis.measure.sweeps.light_ranges import position_range
from es_lighting.renderer.builder import FrameBuilder
from es_lighting.renderer.materials.light_inputs import keys_of_lights
from es_lighting.scene.lights import attenuation_of, has_position, reach_of
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Light, Scene
from es_lighting.scene.values import SpecularModel, triple

_TERMS = ("ambient", "diffuse", "specular")
_PHONG_MODELS: tuple[SpecularModel, ...] = ("phong", "blinn-phong")


def keys_in_use(builders: Sequence[FrameBuilder]) -> dict[int, set[str]]:
    """The lights that reach some shader, each with those of its keys that do."""
    used: dict[int, set[str]] = {}
    for builder in builders:
        lights = builder.scene_lights
        if _has_built_in_lighting(builder):
            reached = {at: {*_TERMS, "color", "reach"} for at in range(len(lights))}
        else:
            reached = keys_of_lights(builder.custom_inputs, lights)
        for at, keys in reached.items():
            used.setdefault(at, set()).update(keys)
    return used


def switchable_terms(scene: Scene, builder: FrameBuilder) -> Iterator[str]:
    """Those that give some light. Users' shaders get a term only if they declare it."""
    lit = [(builder.scene_lights[at], keys) for at, keys in keys_in_use([builder]).items()]
    is_built_in = _has_built_in_lighting(builder)
    if is_built_in and any(triple(scene.render.ambient)):
        yield "ambient"
    for term in _TERMS[: 2 if is_built_in and scene.render.specular_model == "none" else 3]:
        if any(term in keys and any(triple(getattr(light, term))) for light, keys in lit):
            yield term


def specular_models(scenes: Sequence[Scene]) -> tuple[SpecularModel, ...]:
    """Those to choose from, the scene's own first. None if the sides differ in theirs."""
    own, *others = {scene.render.specular_model for scene in scenes}
    return (
        tuple(dict.fromkeys((own, *_PHONG_MODELS))) if own in _PHONG_MODELS and not others else ()
    )


def light_control(index: int, light: Light, keys: set[str], bounds: Bounds) -> dict[str, object]:
    """`light` is in the world's coordinates."""
    reach = reach_of(light) if light.type != "directional" and "reach" in keys else math.inf
    # A physical light has no constant term, and a reach would put one in.
    has_reach = math.isfinite(reach) and attenuation_of(light)[0] > 0
    reaches = min(bounds.radius, reach) / 2, max(bounds.radius * 200, 2 * reach)
    return {
        "light": index,
        "name": f"Light {index}: {'flashlight' if light.follow_camera else light.type}",
        "ranges": [position_range(light, bounds, axis) for axis in range(3) if has_position(light)],
        "rotates": "camera" if light.follow_camera else None if light.type == "point" else "light",
        "switches": "color" in keys,
        "reach": {"initial": reach, "range": reaches} if has_reach else None,
        **light_values(light),
    }


def light_values(light: Light) -> dict[str, object]:
    direction = light.direction or (0, -1, 0)
    return {
        "position": light.position or (0, 0, 0),
        "direction": np.divide(direction, np.linalg.norm(direction)),
        "attenuation": attenuation_of(light),
    }


def reach_table() -> list[list[float]]:
    """The logarithms of a reach, its kl and its kq. They go on in straight lines beyond it."""
    lights = (Light(type="point", reach=2 ** (step / 8)) for step in range(16, 97))
    rows = [(light.reach or 1, *attenuation_of(light)[1:]) for light in lights]
    table: list[list[float]] = np.log(rows).round(4).tolist()
    return table


def _has_built_in_lighting(builder: FrameBuilder) -> bool:
    return any(batch.variant and not batch.material.unlit for batch in builder.batches.all)
