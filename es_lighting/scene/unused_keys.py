"""Keys that are valid but do nothing where they stand, and so are worth a notice."""

from collections.abc import Collection, Iterable, Iterator

from es_lighting.scene.tables import as_table, offer
from es_lighting.scene.types import Scene

REACH_OWN_SHADERS = {
    *("shading", "background", "samples", "lamps"),
    *("type", "position", "direction", "follow_camera", "parent"),
    *("shaders", "uniforms", "inputs", "double_sided", "wrap", "filter"),
}
_OF_GGX = ("metallic", "roughness", "metallic_roughness_map")
_CONE = ("outer_angle", "inner_angle", "exponent", "squared_edge")
_IDLE_IN = {"directional": ("attenuation", "reach", "range", *_CONE), "point": _CONE, "spot": ()}


def unused_keys(scene: Scene, settings: Iterable[str], own_names: Collection[str]) -> Iterator[str]:
    """A message for each, in a checked scene that was given these KEY=VALUE settings.

    `own_names` are those of its models' materials.
    """
    for name, keys in scene.model_materials.items():
        if name not in own_names:
            yield f"model_materials.{name}: no model has this material. {offer(name, own_names)}"
        elif scene.render.specular_model != "ggx" and (idle := [k for k in keys if k in _OF_GGX]):
            yield f"materials.{name}.{idle[0]} shows only with render.specular_model=ggx."
    for at, light in enumerate(scene.lights):
        if idle := [key for key in as_table(light) if key in _IDLE_IN[light.type]]:
            yield f"lights[{at}]: a {light.type} light has no use for {', '.join(idle)}."
    if scene.render.environment is None and (names := _reflecting(scene)):
        yield f"materials.{names[0]}: there is nothing to reflect. Set render.environment."
    own = {name for name, material in scene.materials.items() if material.shaders}
    if own and any(thing.material in own for thing in scene.objects):
        for key in _render_keys(settings):
            # The renderer names those that differ from their defaults; it cannot know of the rest.
            if key not in REACH_OWN_SHADERS and key not in as_table(scene.render):
                yield f"render.{key} cannot reach a material's own shaders."


def _reflecting(scene: Scene) -> list[str]:
    return [
        name
        for name, material in scene.materials.items()
        if material.reflection_map or material.reflectivity is not None
    ]


def _render_keys(settings: Iterable[str]) -> Iterator[str]:
    for setting in settings:
        table, _, key = setting.partition("=")[0].strip().lower().partition(".")
        if table == "render" and key:
            yield key
