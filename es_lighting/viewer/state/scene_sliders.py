"""The sliders that suit a scene and its chosen light. None is offered that would do nothing."""

import math
from collections.abc import Callable, Iterator

from es_lighting.lab.measure.sweeps.light_ranges import direction_of, heading_of, position_range
from es_lighting.meshes.shapes import LEAST_DETAIL
from es_lighting.renderer.materials.custom.values import keys_of_lights
from es_lighting.scene import limits
from es_lighting.scene.framing import as_tuple, axes_of
from es_lighting.scene.geometry import detail_of
from es_lighting.scene.lights import has_position, reach_of
from es_lighting.scene.materials import colors_of, maps_of
from es_lighting.scene.types import Light, Material, Scene
from es_lighting.scene.values import Vec3
from es_lighting.viewer.state import navigation
from es_lighting.viewer.state.session import Session
from es_lighting.viewer.state.slider import Slider

_MOST_DETAIL = 96
_MOST_TRIANGLES = 1_200_000  # drawn, so that a drag to the end cannot freeze the window
_STEEPEST = 89.0  # straight up, turning would do nothing


def refresh_sliders(session: Session) -> None:
    """Make them anew. The chosen one stays chosen if it is still there."""
    before = [slider.label for slider in session.sliders][session.slider :][:1]
    session.light = min(session.light, max(len(session.scene.lights) - 1, 0))
    session.sliders = [*_light_sliders(session), *_shininess(session), *_detail(session)]
    labels = [slider.label for slider in session.sliders]
    session.slider = labels.index(before[0]) if before and before[0] in labels else 0


def light_matters(session: Session) -> bool:
    """Whether the chosen light shows in the picture."""
    if session.chosen_light is None or session.light in session.lights_off:
        return False
    reached = keys_of_lights(session.custom_inputs, session.scene.lights)
    return session.light in reached or session.uses_general_shaders


def _materials(scene: Scene) -> list[Material]:
    """The named ones that are in use."""
    names = dict.fromkeys(thing.material for thing in scene.objects)
    return [scene.materials[name] for name in names if name is not None]


def _light_sliders(session: Session) -> Iterator[Slider]:
    light = session.chosen_light
    if light is None or not light_matters(session):
        return
    general = session.uses_general_shaders
    if has_position(light):
        yield from (_position(light, session, axis) for axis in range(3))
    if light.follow_camera:
        camera = session.scene.camera
        yield from _heading(
            ("Aim across", "Aim up"),
            lambda: as_tuple(axes_of(camera)[2]),
            lambda way: navigation.aim(camera, way, session.bounds),
            sign=-1,
        )
    elif light.type == "directional" or (light.type == "spot" and general):
        yield from _heading(
            ("Azimuth", "Elevation"),
            lambda: light.direction or (0, -1, 0),
            lambda way: setattr(light, "direction", way),
        )
    if general and light.type != "directional":
        yield _reach(light, session.bounds.radius)
    if general and light.type == "spot":
        yield from _cone(light)


def _position(light: Light, session: Session, axis: int) -> Slider:
    def move(value: float) -> None:
        position = list(light.position or ())
        position[axis] = value
        light.position = position[0], position[1], position[2]

    low, high = position_range(light, session.bounds, axis)
    return Slider(f"Light {'XYZ'[axis]}", low, high, lambda: (light.position or ())[axis], move)


def _heading(
    labels: tuple[str, str], get: Callable[[], Vec3], turn: Callable[[Vec3], None], sign: int = 1
) -> Iterator[Slider]:
    def angles() -> list[float]:
        return [sign * angle for angle in heading_of(get())]

    def slider(which: int, most: float) -> Slider:
        def move(value: float) -> None:
            both = angles()
            both[which] = value
            turn(direction_of(sign * both[0], sign * min(max(both[1], -_STEEPEST), _STEEPEST)))

        return Slider(labels[which], -most, most, lambda: angles()[which], move, unit="°")

    yield slider(0, 179.9)  # at 180 it would jump to the other end
    yield slider(1, _STEEPEST)


def _reach(light: Light, radius: float) -> Slider:
    now = reach_of(light)
    low, high = min(radius / 2, now), max(radius * 200, 2 * now if math.isfinite(now) else 0)

    def move(value: float) -> None:
        light.attenuation = (1.0, 0.0, 0.0)
        light.reach = value if value < high else None

    return Slider("Reach", low, high, lambda: reach_of(light), move, True, at_top="endless")


def _cone(light: Light) -> Iterator[Slider]:
    def outer() -> float:
        return light.outer_angle or 0.0

    def inner() -> float:
        return outer() if light.inner_angle is None else light.inner_angle

    def move_inner(value: float) -> None:
        light.inner_angle, light.outer_angle = value, max(value, outer())

    def move_outer(value: float) -> None:
        if light.inner_angle is not None:
            light.inner_angle = min(value, light.inner_angle)
        light.outer_angle = value

    most = max(80.0, outer())
    yield Slider("Inner cone", 0, most, inner, move_inner, unit="°")
    yield Slider("Outer cone", 0, most, outer, move_outer, unit="°")


def _shininess(session: Session) -> Iterator[Slider]:
    """Shows the first shiny material's, and keeps the others in proportion."""
    scene = session.scene
    lit = any(at not in session.lights_off for at in range(len(scene.lights)))
    if scene.render.specular_model == "none" or "specular" in session.switched_off or not lit:
        return
    shiny = [
        (material, material.shininess or 1)
        for material in _materials(scene)
        if not material.shaders and any(colors_of(material, maps_of(material)).specular)
    ]
    if shiny:
        first, start = shiny[0]

        def move(value: float) -> None:
            for material, own in shiny:
                material.shininess = round(own * value / start, 3)

        low, high = min(1, start), max(512, start)
        yield Slider("Shininess", low, high, lambda: first.shininess, move, True, start % 1 == 0)


def _detail(session: Session) -> Iterator[Slider]:
    """Shows the finest object's, and keeps the others in proportion."""
    objects = list(session.scene.objects)
    if not objects:
        return
    starts = [detail_of(thing) for thing in objects]
    leasts = [LEAST_DETAIL[thing.shape] if thing.shape else 1 for thing in objects]
    start = max(starts)
    triangles = sum(each * own**2 for each, own in zip(session.triangles, starts, strict=False))
    finest = starts.index(start)
    most = max(
        start, min(int(start * math.sqrt(_MOST_TRIANGLES / max(triangles, 1))), _MOST_DETAIL)
    )

    def move(value: float) -> None:
        for thing, own, least in zip(objects, starts, leasts, strict=True):
            detail = min(max(round(own * value / start), least), limits.DETAIL)
            if detail != detail_of(thing):
                thing.detail = detail

    if most > leasts[finest]:
        yield Slider(
            "Detail", leasts[finest], most, lambda: detail_of(objects[finest]), move, True, True
        )
