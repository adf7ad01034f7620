"""Turns GLFW's callbacks for one window into a list of events."""

from pathlib import Path
from typing import Any

from es_lighting.device.windows.events import (
    Button,
    ButtonName,
    Drop,
    Event,
    Key,
    Leave,
    Motion,
    Redraw,
    Scroll,
)
from es_lighting.device.windows.keys import KeyNames

_BUTTONS: dict[int, ButtonName] = {0: "left", 1: "right", 2: "middle"}


class Inputs:
    def __init__(self, glfw: Any, window: Any) -> None:
        self.pending: list[Event] = []
        self._glfw, self._window = glfw, window
        self._names = KeyNames(glfw)
        self._held: dict[int, str] = {}  # a key keeps its name if the layout changes under it
        self._pointer: tuple[float, float] | None = None
        glfw.set_key_callback(window, self._on_key)
        glfw.set_mouse_button_callback(window, self._on_button)
        glfw.set_cursor_pos_callback(window, self._on_motion)
        glfw.set_cursor_enter_callback(window, self._on_enter)
        glfw.set_scroll_callback(window, self._on_scroll)
        glfw.set_drop_callback(window, self._on_drop)
        for set_callback in (
            glfw.set_framebuffer_size_callback,
            glfw.set_window_refresh_callback,
            glfw.set_window_iconify_callback,
            glfw.set_window_content_scale_callback,
        ):
            set_callback(window, lambda *_: self.redraw())

    def take(self) -> list[Event]:
        events, self.pending = self.pending, []
        return events

    def redraw(self) -> None:
        if Redraw() not in self.pending:
            self.pending.append(Redraw())

    def _on_key(self, _: Any, key: int, scancode: int, action: int, mods: int) -> None:
        """GLFW itself releases held keys and buttons when the window loses focus."""
        glfw, pressed = self._glfw, action == self._glfw.PRESS
        if action == glfw.REPEAT:
            return
        name = self._names.name(key, scancode) if pressed else self._held.pop(key, None)
        if name is None:
            return
        same_name_is_held = name in self._held.values()
        if pressed:
            self._held[key] = name
        if not same_name_is_held:
            # X11 reports the modifiers as they were before the event.
            shift = pressed if name == "shift" else bool(mods & glfw.MOD_SHIFT)
            self.pending.append(Key(name, pressed, shift, bool(mods & glfw.MOD_CONTROL)))

    def _on_button(self, _: Any, button: int, action: int, mods: int) -> None:
        glfw = self._glfw
        if button in _BUTTONS:
            # Asking X11 would give where the pointer is now, not where it was at the click.
            x, y = self._pointer or self._in_pixels(*glfw.get_cursor_pos(self._window))
            shift = bool(mods & glfw.MOD_SHIFT)
            self.pending.append(Button(_BUTTONS[button], action == glfw.PRESS, x, y, shift))

    def _on_motion(self, _: Any, x: float, y: float) -> None:
        self._pointer = self._in_pixels(x, y)
        self.pending.append(Motion(*self._pointer))

    def _on_enter(self, _: Any, entered: int) -> None:
        if not entered:
            self.pending.append(Leave())

    def _on_scroll(self, _: Any, sideways: float, amount: float) -> None:
        if amount:
            self.pending.append(Scroll(amount))

    def _on_drop(self, _: Any, paths: list[str]) -> None:
        self.pending.append(Drop(tuple(map(Path, paths))))

    def _in_pixels(self, x: float, y: float) -> tuple[float, float]:
        width, height = self._glfw.get_window_size(self._window)
        pixels_across, pixels_down = self._glfw.get_framebuffer_size(self._window)
        return x * pixels_across / max(width, 1), y * pixels_down / max(height, 1)
