"""A GLFW window with an ES 3.0 context.

GLFW gives the window and its input. The context is made here, through EGL, because GLFW loads
EGL by a fixed name and so cannot be pointed at ANGLE.
"""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Literal, Self

from es_lighting.device.binding import EglBinding, egl_failure
from es_lighting.device.context import Context, NativeWindow, no_device, window_context
from es_lighting.device.displays import WindowSystem, can_open_windows, window_display
from es_lighting.device.driver import Driver, with_driver
from es_lighting.device.windows import cocoa, wayland, x11
from es_lighting.device.windows.desktop import (
    NoDisplayError,
    available_systems,
    connected,
    last_error,
    quiet,
)
from es_lighting.device.windows.desktop import title as system_title
from es_lighting.device.windows.events import Event
from es_lighting.device.windows.inputs import Inputs
from es_lighting.errors import DeviceError, InputError
from es_lighting.gles import api

__all__ = ["Cursor", "NoDisplayError", "Window"]

Cursor = Literal["arrow", "hand", "hresize"]  # GLFW's names, for shapes that every system has

_APP_ID = "es-lighting"
_LONGEST_SLEEP = 0.1  # seconds; GLFW sleeps on through signals
_RESET_CHECK_EVERY = 1.0  # seconds; a driver may go on swapping blank frames after a reset
_HIDDEN_AFTER = 0.5  # seconds in which a Wayland compositor has not asked for a frame


class Window:
    """Open until `close()` or the end of a `with`; its context is current all that time.

    `size` is in layout points, and shrinks to fit the screen.
    """

    context: Context
    system: WindowSystem
    _binding: EglBinding
    _swapped_size: tuple[int, int]

    def __init__(self, title: str, size: tuple[int, int], *, fullscreen: bool = False) -> None:
        systems = available_systems()
        self._title, self._size, self._starts_fullscreen = title, size, fullscreen
        self._windowed: tuple[int, int, int, int] | None = None
        self._next_reset_check = 0.0
        self._cursor: Cursor = "arrow"
        self._cursors: dict[Cursor, Any] = {"arrow": None}
        self._undo = with_driver(lambda driver: self._open_on_any(driver, systems))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with _signals_deferred():
            self._undo.close()

    @property
    def framebuffer_size(self) -> tuple[int, int]:
        width, height = self._glfw.get_framebuffer_size(self._handle)
        return width, height

    @property
    def scale(self) -> float:
        """Framebuffer pixels per layout point."""
        return float(self._glfw.get_window_content_scale(self._handle)[0]) or 1.0

    @property
    def should_close(self) -> bool:
        return bool(self._glfw.window_should_close(self._handle))

    @property
    def minimized(self) -> bool:
        """Nothing drawn now would be seen. A `Redraw` follows when that ends."""
        if self._wayland:
            return (self._wayland.waiting_for or 0) >= _HIDDEN_AFTER
        return bool(self._glfw.get_window_attrib(self._handle, self._glfw.ICONIFIED))

    def set_title(self, text: str) -> None:
        self._glfw.set_window_title(self._handle, _encodable(text))

    def set_cursor(self, shape: Cursor) -> None:
        glfw = self._glfw
        if shape == self._cursor:
            return
        if shape not in self._cursors:
            made = glfw.create_standard_cursor(getattr(glfw, f"{shape.upper()}_CURSOR"))
            self._cursors[shape] = made or None  # a theme may lack it
            if made:
                self._undo.callback(glfw.destroy_cursor, made)
        self._cursor = shape
        glfw.set_cursor(self._handle, self._cursors[shape])

    def toggle_fullscreen(self) -> None:
        glfw, handle = self._glfw, self._handle
        with quiet(), _signals_deferred():
            if glfw.get_window_monitor(handle):
                place = self._windowed or (64, 64, *self._fitted_size())
                glfw.set_window_monitor(handle, None, *place, glfw.DONT_CARE)
            elif monitor := self._nearest_monitor():
                self._windowed = (*glfw.get_window_pos(handle), *glfw.get_window_size(handle))
                mode = glfw.get_video_mode(monitor)
                glfw.set_window_monitor(handle, monitor, 0, 0, *mode.size, mode.refresh_rate)
        self._follow_size()
        self._inputs.redraw()

    def swap(self) -> None:
        """Show what was drawn, in step with the screen."""
        egl, paced = self._binding.egl, self._wayland
        if paced:
            paced.request_frame_callback()
        with self.context.current():
            if not egl.SwapBuffers(self._binding.display, self._binding.draw):
                raise egl_failure(egl, "The picture cannot be shown")
            if (now := time.monotonic()) >= self._next_reset_check:
                self._next_reset_check = now + _RESET_CHECK_EVERY
                if self.context.is_lost():
                    raise api.failure([api.CONTEXT_LOST])
        if (size := self.framebuffer_size) != self._swapped_size:
            # ANGLE on Direct3D takes a new size only at a swap, so that picture had the old one.
            self._swapped_size = size
            self._inputs.redraw()
        if paced:
            self._dispatch(_HIDDEN_AFTER, until=lambda: paced.waiting_for is None)

    def events(self, timeout: float) -> list[Event]:
        """What has happened; if nothing has, sleeps up to `timeout` seconds until it does."""
        self._dispatch(timeout, until=lambda: bool(self._inputs.pending))
        return self._inputs.take()

    def _dispatch(self, timeout: float, until: Callable[[], bool]) -> None:
        deadline = time.monotonic() + timeout
        with _signals_deferred():
            self._glfw.poll_events()
        while not (until() or self.should_close) and (left := deadline - time.monotonic()) > 0:
            with _signals_deferred():
                self._glfw.wait_events_timeout(min(left, _LONGEST_SLEEP))
        self._follow_size()

    def _open_on_any(self, driver: Driver, systems: list[WindowSystem]) -> ExitStack:
        failures: list[DeviceError] = []
        for system in systems:
            try:
                with ExitStack() as undo:
                    with _signals_deferred():
                        self._open(driver, system, undo)
                    return undo.pop_all()
            except DeviceError as error:
                failures.append(error)
        # A display that answered and then failed has more to tell than one that never did.
        raise min(failures, key=lambda failure: isinstance(failure, NoDisplayError))

    def _open(self, driver: Driver, system: WindowSystem, undo: ExitStack) -> None:
        self.system = system
        desktop = undo.enter_context(connected(system))
        if not can_open_windows(driver, system):
            raise DeviceError(
                f"The ANGLE in {driver.folder} was built without {system_title(system)}, so it "
                "cannot open a window. Use --driver native, or give --angle-dir a build that can, "
                "such as Chromium's."
            )
        self._glfw = desktop.glfw
        self._handle = self._create()
        undo.callback(self._glfw.destroy_window, self._handle)
        self._inputs = Inputs(self._glfw, self._handle)
        self._inputs.redraw()
        self._swapped_size = self.framebuffer_size

        connection, native_window = self._native_handles(undo)
        display = window_display(driver, system, connection, desktop.cleanup)
        if display is None:
            raise no_device(driver)
        visual = x11.visual_of(connection, native_window) if system == "x11" and connection else 0
        self.context, self._binding = window_context(
            driver, display, NativeWindow(native_window, visual)
        )
        undo.callback(self.context.close)
        undo.enter_context(self.context.current())
        if max(self.framebuffer_size) > (limit := self.context.device.max_target_size):
            raise InputError(
                f"This device draws at most {limit} pixels a side. Use a smaller size."
            )
        driver.egl.SwapInterval(display, 0 if self._wayland else 1)

    def _create(self) -> Any:
        glfw = self._glfw
        with quiet():
            glfw.default_window_hints()
            glfw.window_hint(glfw.CLIENT_API, glfw.NO_API)
            glfw.window_hint(glfw.SCALE_TO_MONITOR, True)
            glfw.window_hint(glfw.AUTO_ICONIFY, False)
            for hint in (glfw.WAYLAND_APP_ID, glfw.X11_CLASS_NAME, glfw.X11_INSTANCE_NAME):
                glfw.window_hint_string(hint, _APP_ID)
            monitor = (glfw.get_primary_monitor() or None) if self._starts_fullscreen else None
            size = glfw.get_video_mode(monitor).size if monitor else self._fitted_size()
            handle = glfw.create_window(*size, _encodable(self._title), monitor, None)
            reason = last_error(glfw)
            glfw.default_window_hints()  # they are global, and the caller may use GLFW too
        if not handle:
            raise DeviceError(
                f"{system_title(self.system)} refused a window ({reason}). "
                "`es-lighting doctor` may tell why."
            )
        return handle

    def _fitted_size(self) -> tuple[int, int]:
        glfw, (width, height) = self._glfw, self._size
        if monitor := glfw.get_primary_monitor():
            *_, across, down = glfw.get_monitor_workarea(monitor)
            scale = 1 if self.system == "cocoa" else glfw.get_monitor_content_scale(monitor)[0]
            if across > 0 and down > 0 and scale > 0:
                return min(width, int(across / scale)), min(height, int(down / scale))
        return width, height

    def _nearest_monitor(self) -> Any:
        glfw = self._glfw
        if self.system == "wayland":  # it does not tell a window where it is
            return glfw.get_primary_monitor()
        left, top = glfw.get_window_pos(self._handle)
        width, height = glfw.get_window_size(self._handle)

        def overlap(monitor: Any) -> int:
            x, y, across, down = glfw.get_monitor_workarea(monitor)
            shared_width = min(left + width, x + across) - max(left, x)
            shared_height = min(top + height, y + down) - max(top, y)
            return int(max(shared_width, 0) * max(shared_height, 0))

        return max(glfw.get_monitors(), key=overlap, default=None)

    def _native_handles(self, undo: ExitStack) -> tuple[int | None, int]:
        """The connection and the window, as EGL takes them."""
        glfw, handle = self._glfw, self._handle
        self._wayland: wayland.EglWindow | None = None
        if self.system == "x11":
            return glfw.get_x11_display(), glfw.get_x11_window(handle)
        if self.system == "win32":
            return None, glfw.get_win32_window(handle)
        if self.system == "cocoa":
            return None, cocoa.backing_layer(glfw.get_cocoa_window(handle), self.scale)
        surface = glfw.get_wayland_window(handle)
        self._wayland = wayland.EglWindow(surface, self.framebuffer_size, self._on_frame_callback)
        undo.callback(self._wayland.close)
        return glfw.get_wayland_display(), self._wayland.handle

    def _on_frame_callback(self) -> None:
        if self.minimized:
            self._inputs.redraw()

    def _follow_size(self) -> None:
        if self._wayland:
            self._wayland.resize(self.framebuffer_size)
        elif self.system == "cocoa" and self._inputs.pending:
            cocoa.backing_layer(self._glfw.get_cocoa_window(self._handle), self.scale)


def _encodable(text: str) -> str:
    """A title may hold a file name that is not UTF-8; a Wayland message holds under 4 KiB."""
    return text[:512].encode(errors="replace").decode()


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Hold Ctrl-C until GLFW returns: ctypes drops an exception raised inside a callback."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    arrived: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: arrived.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if callable(signal.getsignal(number))
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for caught in arrived:
            signal.raise_signal(caught)
