"""The little of Wayland that GLFW leaves to a program which makes its own EGL surface."""

import ctypes
import os
import socket
import struct
import time
from collections.abc import Callable
from ctypes import c_int, c_uint32, c_void_p
from pathlib import Path

from es_lighting.errors import DeviceError

_SURFACE_FRAME = 3  # the opcode of wl_surface.frame
_Done = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_uint32)


def compositor_problem() -> str | None:
    """Why WAYLAND_DISPLAY will not do. Asked first, as GLFW 3.4 crashes where there is no seat."""
    if "WAYLAND_SOCKET" in os.environ:  # an inherited connection, which can be used only once
        return None
    path = Path(os.environ.get("XDG_RUNTIME_DIR", ""), os.environ["WAYLAND_DISPLAY"])
    if not path.is_absolute():
        return "XDG_RUNTIME_DIR is not set"
    try:
        offered = _interfaces(path)
    except (OSError, struct.error) as error:
        return getattr(error, "strerror", None) or "the compositor does not answer"
    return None if b"wl_seat" in offered else "the compositor has no keyboard or pointer seat"


def _interfaces(path: Path) -> set[bytes]:
    display, registry, end_of_list = 1, 2, 3
    get_registry, sync, announce = 1, 0, 0
    found: set[bytes] = set()
    with socket.socket(socket.AF_UNIX) as connection, connection.makefile("rb") as replies:
        connection.settimeout(5)
        connection.connect(str(path))
        for opcode, new_id in ((get_registry, registry), (sync, end_of_list)):
            connection.sendall(struct.pack("=III", display, 12 << 16 | opcode, new_id))
        while True:
            sender, size_and_opcode = struct.unpack("=II", replies.read(8))
            body = replies.read(max((size_and_opcode >> 16) - 8, 0))
            if sender == end_of_list:
                return found
            if (sender, size_and_opcode & 0xFFFF) == (registry, announce):
                found.add(body[8:].partition(b"\0")[0])


class EglWindow:
    """A `wl_egl_window`, paced by the compositor's frame callbacks.

    EGL's own vsync waits for the callback without limit, and a hidden window never gets it.
    """

    def __init__(self, surface: int, size: tuple[int, int], on_frame: Callable[[], None]) -> None:
        try:
            self._client = client = ctypes.CDLL("libwayland-client.so.0")
            self._egl = egl = ctypes.CDLL("libwayland-egl.so.1")
        except OSError as error:
            raise DeviceError(f"{error}. On Debian: sudo apt install libwayland-egl1") from error
        egl.wl_egl_window_create.restype = client.wl_proxy_marshal_constructor.restype = c_void_p
        self._surface = c_void_p(surface)
        self._size = size
        self.handle: int = egl.wl_egl_window_create(self._surface, *size)
        self._on_frame = on_frame
        self._listener = (_Done * 1)(_Done(self._frame_done))
        self._request: c_void_p | None = None
        self._requested_at = 0.0

    @property
    def waiting_for(self) -> float | None:
        """Seconds since the last frame, unless the compositor has asked for the next."""
        return time.monotonic() - self._requested_at if self._request else None

    def resize(self, size: tuple[int, int]) -> None:
        if size != self._size:
            self._size = size
            self._egl.wl_egl_window_resize(c_void_p(self.handle), *size, 0, 0)

    def request_frame_callback(self) -> None:
        """Call before a swap, which sends the request along with the frame."""
        if self._request is None:
            interface = ctypes.byref(c_int.in_dll(self._client, "wl_callback_interface"))
            self._request = c_void_p(
                self._client.wl_proxy_marshal_constructor(
                    self._surface, _SURFACE_FRAME, interface, None
                )
            )
            self._client.wl_proxy_add_listener(self._request, self._listener, None)
            self._requested_at = time.monotonic()

    def close(self) -> None:
        self._forget_request()
        self._egl.wl_egl_window_destroy(c_void_p(self.handle))

    def _frame_done(self, *_: object) -> None:
        self._on_frame()
        self._forget_request()

    def _forget_request(self) -> None:
        if self._request:
            self._client.wl_proxy_destroy(self._request)
        self._request = None
