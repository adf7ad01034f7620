"""The little of Xlib that GLFW leaves to a program which makes its own EGL surface."""

import ctypes
from ctypes import c_int, c_long, c_ulong, c_void_p


class _Attributes(ctypes.Structure):
    """XWindowAttributes, as far as its visual."""

    _fields_ = (("place_and_depth", c_int * 6), ("visual", c_void_p), ("rest", c_long * 32))


def visual_of(connection: int, window: int) -> int:
    """The id of the window's pixel format. Drawn in any other, its picture is garbage."""
    xlib, attributes = ctypes.CDLL("libX11.so.6"), _Attributes()
    xlib.XGetWindowAttributes(c_void_p(connection), c_ulong(window), ctypes.byref(attributes))
    xlib.XVisualIDFromVisual.restype = c_ulong
    return int(xlib.XVisualIDFromVisual(c_void_p(attributes.visual)))
