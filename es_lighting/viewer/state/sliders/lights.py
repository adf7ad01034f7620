"""The chosen light's sliders."""

import colorsys
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from es_lighting.analysis.measure.sweeps.light_ranges import (
    direction_of,
    heading_of,
    position_range,
)
from es_lighting.renderer.materials.light_inputs import keys_of_lights
from es_lighting.scene.framing import as_tuple, axes_of
from es_lighting.scene.lights import has_position, reach_of
from es_lighting.scene.types import Light
from es_lighting.scene.values import Vec3, triple
from es_lighting.viewer.state import navigation
from es_lighting.viewer.state.parents import moving_camera, moving_light, world_camera, world_light
from es_lighting.viewer.state.session import Session
from es_lighting.viewer.state.slider import Slider

_MAX_PITCH = 89.0  # straight up, turning would do nothing
_HUE, _SATURATION, _BRIGHTNESS = range(3)
_FIRST_HUE, _FIRST_SATURATION = 1 / 12, 0.5  # what white turns to: a warm colour


def light_has_effect(session: Session, index: int) -> bool:
    """Whether a light shows in the picture."""
    if index >= len(session.scene.lights) or index in session.lights_off:
        return False
    return session.uses_builtin_shaders or index in _keys_used_by_shaders(session)


def light_sliders(session: Session) -> Iterator[Slider]:
    light = session.chosen_light
    if light is None or not light_has_effect(session, session.light):
        return

    def is_used(key: str) -> bool:
        return session.uses_builtin_shaders or key in _keys_used_by_shaders(session)[session.light]

    has_cone = light.type == "spot" and is_used("outer_angle")
    if has_position(light):
        yield from (_position(light, session, axis) for axis in range(3))
    if light.follow_camera:
        yield from _heading(
            ("Aim across", "Aim up"),
            lambda: as_tuple(axes_of(world_camera(session))[2]),
            partial(_aim_camera, session),
            sign=-1,
        )
    elif light.type == "directional" or has_cone:
        yield from _heading(
            ("Azimuth", "Elevation"),
            lambda: world_light(session, light).direction or (0, -1, 0),
            partial(_aim_light, session, light),
        )
    if is_used("color"):
        yield from _color(light)
    if light.type != "directional" and is_used("reach"):
        if light.attenuation[0]:  # a reach would replace the inverse square, and its brightness
            yield _reach(light, session.bounds.radius)
        if light.range is not None or not light.attenuation[0]:
            yield _range(light, session.bounds.radius)
    if has_cone:
        yield from _cone(light)


def _aim_camera(session: Session, direction: Vec3) -> None:
    with moving_camera(session) as camera:
        navigation.aim(camera, direction)


def _aim_light(session: Session, light: Light, direction: Vec3) -> None:
    with moving_light(session, light) as moved:
        moved.direction = direction


def _keys_used_by_shaders(session: Session) -> dict[int, set[str]]:
    return keys_of_lights(session.custom_inputs, session.scene.lights)


def _color(light: Light) -> Iterator[Slider]:
    hsv = [_FIRST_HUE, 0.0, 1.0]  # white has no hue, and black no saturation either

    def current_hsv() -> list[float]:
        now = colorsys.rgb_to_hsv(*triple(light.color))
        known = 0 if now[_SATURATION] else _SATURATION if now[_BRIGHTNESS] else _BRIGHTNESS
        hsv[known:] = now[known:]
        return hsv

    def move(which: int, scale: float, value: float) -> None:
        current_hsv()[which] = value / scale
        if which == _HUE:
            hsv[_SATURATION] = hsv[_SATURATION] or _FIRST_SATURATION
        light.color = colorsys.hsv_to_rgb(*hsv)

    def slider(label: str, which: int, high: float, scale: float = 1, **more: Any) -> Slider:
        return Slider(
            label,
            0,
            high,
            lambda: current_hsv()[which] * scale,
            partial(move, which, scale),
            **more,
        )

    yield slider("Brightness", _BRIGHTNESS, 2 * max(current_hsv()[_BRIGHTNESS], 2))
    yield slider(
        "Hue",
        _HUE,
        359,
        360,
        is_integer=True,
        unit="°",
        paint=lambda hue: colorsys.hsv_to_rgb(hue, 0.7, 1),
    )
    yield slider("Saturation", _SATURATION, 1, paint=lambda s: colorsys.hsv_to_rgb(hsv[_HUE], s, 1))


def _position(light: Light, session: Session, axis: int) -> Slider:
    def move(value: float) -> None:
        with moving_light(session, light) as moved:
            position = list(moved.position or ())
            position[axis] = value
            moved.position = position[0], position[1], position[2]

    def get() -> float:
        return (world_light(session, light).position or ())[axis]

    low, high = position_range(world_light(session, light), session.bounds, axis)
    return Slider(f"Light {'XYZ'[axis]}", low, high, get, move)


def _heading(
    labels: tuple[str, str], get: Callable[[], Vec3], turn: Callable[[Vec3], None], sign: int = 1
) -> Iterator[Slider]:
    def angles() -> list[float]:
        return [sign * angle for angle in heading_of(get())]

    def slider(which: int, limit: float) -> Slider:
        def move(value: float) -> None:
            both = angles()
            both[which] = value
            turn(direction_of(sign * both[0], sign * min(max(both[1], -_MAX_PITCH), _MAX_PITCH)))

        return Slider(labels[which], -limit, limit, lambda: angles()[which], move, unit="°")

    yield slider(0, 179.9)  # at 180 it would jump to the other end
    yield slider(1, _MAX_PITCH)


def _reach(light: Light, radius: float) -> Slider:
    now = reach_of(light)
    low, high = min(radius / 2, now), max(radius * 200, 2 * now if math.isfinite(now) else 0)

    def move(value: float) -> None:
        light.attenuation = (1.0, 0.0, 0.0)
        light.reach = value if value < high else None

    return Slider("Reach", low, high, lambda: reach_of(light), move, True, max_label="endless")


def _range(light: Light, radius: float) -> Slider:
    low, high = min(radius / 10, light.range or radius), max(radius * 20, 2 * (light.range or 0))

    def move(value: float) -> None:
        light.range = value if value < high else None

    return Slider("Range", low, high, lambda: light.range or high, move, True, max_label="endless")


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

    limit = max(80.0, outer())
    yield Slider("Inner cone", 0, limit, inner, move_inner, unit="°")
    yield Slider("Outer cone", 0, limit, outer, move_outer, unit="°")
