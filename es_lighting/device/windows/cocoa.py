"""The layer that ANGLE draws to on macOS, found as GLFW's cocoa_window.m finds it."""

import ctypes
from ctypes import c_bool, c_char_p, c_double, c_void_p
from typing import Any


def backing_layer(window: int, scale: float) -> int:
    """The CALayer of an NSWindow, set to `scale` pixels a point."""
    view = _send(window, b"contentView")
    _send(view, b"setWantsLayer:", c_bool(True))
    layer = _send(view, b"layer")
    _send(layer, b"setContentsScale:", c_double(scale))
    return layer


def _send(receiver: int, selector: bytes, *arguments: Any) -> int:
    objc = ctypes.CDLL("/usr/lib/libobjc.A.dylib")
    register = ctypes.CFUNCTYPE(c_void_p, c_char_p)(("sel_registerName", objc))
    # On arm64, objc_msgSend must be called with the method's exact signature.
    signature = ctypes.CFUNCTYPE(c_void_p, c_void_p, c_void_p, *map(type, arguments))
    return int(signature(("objc_msgSend", objc))(receiver, register(selector), *arguments) or 0)
