"""Keys and the mouse, turned into changes of the state."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from es_lighting.device.windows.events import Button, Drop, Event, Key, Leave, Motion, Scroll
from es_lighting.device.windows.window import Cursor
from es_lighting.formats.models import MODEL_SUFFIXES
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Camera
from es_lighting.viewer.input import actions
from es_lighting.viewer.input.keys import KEY_ACTIONS, KEY_AXES
from es_lighting.viewer.layout import Drag, Hotspot, Layout
from es_lighting.viewer.state import navigation, playback
from es_lighting.viewer.state.parents import moving_camera, moving_light, world_camera
from es_lighting.viewer.state.slider import FINE
from es_lighting.viewer.state.viewer_state import ViewerState, ViewMode

_REPEAT_DELAY = 0.25  # seconds; a shorter press is a tap
_SLIDER_SPEED = 0.3  # tracks a second
_TAP_SECONDS = 0.04  # a tap of a camera or wipe key moves as far as holding it for this long
_CLICK_SLOP = 6  # points that a finger may slip during a tap
_ORBIT_SPEED = 0.9  # radians a second


@dataclass
class _HeldKey:
    since: float  # the time up to which it has been acted on
    fraction: float | None = None  # the slider's position, before the slider rounds it


class Controls:
    def __init__(
        self, state: ViewerState, on_click: Callable[[float, float], None] = lambda *_: None
    ) -> None:
        """`on_click` gets the place of each click or tap on a picture."""
        self._state, self._on_click = state, on_click
        self._click: tuple[float, float] | None = None  # a press that has not yet become a drag
        self._held: dict[str, _HeldKey] = {}
        self._drag: Drag | None = None
        self._cursor: Cursor = "arrow"
        self._fine = False
        self._clock = 0.0

    @property
    def has_held_key(self) -> bool:
        return bool(self._held)

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None

    def handle(self, event: Event, now: float, layout: Layout, hotspots: list[Hotspot]) -> bool:
        """Returns whether the window needs drawing again."""
        state = self._state
        match event:
            case Key():
                self._key(event, now)
                return event.pressed
            case Button():
                state.pointer = event.x, event.y
                self.cursor(hotspots)
                click, self._click = self._click, None
                if click and event.name == "left" and not event.pressed:
                    self._on_click(*click)
                self._drag = self._press(event, layout, hotspots) if event.pressed else None
            case Motion(x, y):
                if self._drag:
                    self._drag(x, y)
                state.pointer = x, y
                return state.magnifier or self.is_dragging
            case Leave():
                state.pointer = state.pointer if self._drag else None
                return state.magnifier
            case Scroll(amount):
                under = self._under_pointer(hotspots)
                if under and under.wheel:
                    under.wheel(amount)
                else:
                    actions.zoom(amount)(state)
            case Drop() if not state.playlist:
                state.show_toast(actions.ONLY_SCENE_NOTICE)
            case Drop(paths) if paths:
                state.requests.append(SceneSource(_scene_among(paths)))
        return True

    def cursor(self, hotspots: list[Hotspot]) -> Cursor:
        """A drag keeps the shape that it began with."""
        if not self.is_dragging:
            under = self._under_pointer(hotspots)
            self._cursor = under.cursor if under else "arrow"
        return self._cursor

    def advance(self, now: float) -> None:
        """Move what is held or orbiting, by the time that has passed rather than by frames."""
        state, session = self._state, self._state.session
        for name, held in self._held.items():
            if now > held.since:
                self._move_axis(name, held, now - held.since)
                held.since = now
        light = session.chosen_light
        seconds = now - self._clock if self._clock else 0.0
        if state.orbiting and seconds and light and not light.follow_camera:
            turn = _ORBIT_SPEED * seconds
            with moving_light(session, light) as moved:
                navigation.circle(moved, turn, world_camera(session), session.bounds)
            state.mark_changed()
        self._clock = now if state.orbiting else 0.0

    def _key(self, key: Key, now: float) -> None:
        self._fine = key.pressed if key.name == "shift" else key.shift
        if not key.pressed:
            self._held.pop(key.name, None)
        elif not (self._state.controls or key.name == "escape"):
            return
        elif key.control:
            if action := KEY_ACTIONS.get(f"control+{key.name}"):
                action(self._state)
        elif key.name in KEY_AXES:
            self._hold(key.name, now)
        elif action := KEY_ACTIONS.get("shift+" * key.shift + key.name, KEY_ACTIONS.get(key.name)):
            action(self._state)
            for held in self._held.values():  # it may have chosen another slider
                held.fraction = None

    def _hold(self, name: str, now: float) -> None:
        axis_name, direction = KEY_AXES[name]
        session = self._state.session
        if axis_name == "time" and not actions.has_time(self._state):
            return
        if axis_name != "slider":
            self._held[name] = _HeldKey(now + _TAP_SECONDS)
            self._move_axis(name, self._held[name], _TAP_SECONDS)
        elif actions.has_sliders(self._state):
            self._held[name] = _HeldKey(now + _REPEAT_DELAY)
            session.sliders[session.slider].step(direction, fine=self._fine)
            self._state.orbiting = False
            self._state.mark_changed()

    def _move_axis(self, name: str, held: _HeldKey, seconds: float) -> None:
        axis_name, direction = KEY_AXES[name]
        state, session = self._state, self._state.session
        amount = direction * seconds * (FINE if self._fine else 1)
        if axis_name == "wipe":
            state.mode, state.wipe = ViewMode.WIPE, _saturate(state.wipe + 0.5 * amount)
            return
        if axis_name == "slider":
            if session.sliders:
                slider = session.sliders[session.slider]
                start = slider.fraction if held.fraction is None else held.fraction
                held.fraction = _saturate(start + _SLIDER_SPEED * amount)
                slider.move_to(held.fraction)
        elif axis_name == "time":
            playback.seek(session, playback.moment(session) + amount)
        else:
            with moving_camera(session) as camera:
                _move_camera(camera, axis_name, amount, session.bounds)
        state.mark_changed()

    def _under_pointer(self, hotspots: list[Hotspot]) -> Hotspot | None:
        pointer = self._state.pointer
        return next(
            (at for at in reversed(hotspots) if pointer and at.box.contains(*pointer)), None
        )

    def _press(self, button: Button, layout: Layout, hotspots: list[Hotspot]) -> Drag | None:
        if button.name == "left" and (under := self._under_pointer(hotspots)):
            return under.press(button.x, button.y)
        return (
            self._camera_drag(button, layout)
            if layout.viewport.contains(button.x, button.y)
            else None
        )

    def _camera_drag(self, button: Button, layout: Layout) -> Drag:
        state, last = self._state, (button.x, button.y)
        self._click = last if button.name == "left" else None

        def drag(x: float, y: float) -> None:
            nonlocal last
            if self._click and math.dist(self._click, (x, y)) < _CLICK_SLOP * layout.unit:
                return
            height = layout.viewport.height
            right, up = (x - last[0]) / height, (last[1] - y) / height
            self._click, last = None, (x, y)
            with moving_camera(state.session) as camera:
                view = navigation.view_height(camera)
                if button.name != "left":
                    navigation.walk(camera, (-right * view, -up * view, 0))
                elif button.shift:
                    navigation.look(camera, right * view, up * view)
                else:  # the scene turns with the pointer, so the camera goes the other way
                    navigation.orbit(camera, -right * math.pi, -up * math.pi)
            state.mark_changed()

        return drag


def _move_camera(camera: Camera, axis_name: str, amount: float, bounds: Bounds) -> None:
    view = 2 * math.atan(navigation.view_height(camera) / 2)  # a narrow lens magnifies every move
    if axis_name in ("turn", "tilt"):
        turn = (amount * view, 0.0) if axis_name == "turn" else (0.0, amount * view)
        navigation.look(camera, *turn)
    elif axis_name == "zoom" or (axis_name == "forward" and camera.ortho_height):
        navigation.zoom(camera, math.exp(-amount), bounds)
    else:
        right, up, forward = (amount * (axis_name == axis) for axis in ("right", "up", "forward"))
        navigation.walk(camera, (right * view, up * view, forward * 0.7))


def _saturate(value: float) -> float:
    return min(max(value, 0.0), 1.0)


def _scene_among(paths: tuple[Path, ...]) -> Path:
    """Of files dropped together, the scene, else the model: not its MTL or textures."""
    kinds = (".toml", *MODEL_SUFFIXES)
    known = [path for path in paths if path.suffix.lower() in kinds]
    return min(known, key=lambda path: kinds.index(path.suffix.lower()), default=paths[0])
