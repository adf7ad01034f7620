"""The EGL calls that contexts need, on a library of our choosing.

PyOpenGL's own EGL serves one library per process; falling back to ANGLE takes two.
"""

import ctypes
import sys
from collections.abc import Mapping
from ctypes import POINTER, c_char_p, c_int32, c_uint32, c_void_p
from typing import Any

ALPHA_SIZE = 0x3021
BLUE_SIZE = 0x3022
GREEN_SIZE = 0x3023
RED_SIZE = 0x3024
DEPTH_SIZE = 0x3025
NATIVE_VISUAL_ID = 0x302E
SAMPLES = 0x3031
SURFACE_TYPE = 0x3033
NONE = 0x3038
RENDERABLE_TYPE = 0x3040
EXTENSIONS = 0x3055
HEIGHT = 0x3056
WIDTH = 0x3057
DRAW = 0x3059
READ = 0x305A
CONTEXT_CLIENT_VERSION = 0x3098
OPENGL_ES_API = 0x30A0
CONTEXT_RESET_NOTIFICATION_STRATEGY = 0x3138
LOSE_CONTEXT_ON_RESET = 0x31BF

PBUFFER_BIT = 0x01
WINDOW_BIT = 0x04
OPENGL_ES2_BIT = 0x04
OPENGL_ES3_BIT = 0x40

BAD_ACCESS = 0x3002
BAD_ALLOC = 0x3003
CONTEXT_LOST = 0x300E
_ERRORS = (
    *("SUCCESS", "NOT_INITIALIZED", "BAD_ACCESS", "BAD_ALLOC", "BAD_ATTRIBUTE", "BAD_CONFIG"),
    *("BAD_CONTEXT", "BAD_CURRENT_SURFACE", "BAD_DISPLAY", "BAD_MATCH", "BAD_NATIVE_PIXMAP"),
    *("BAD_NATIVE_WINDOW", "BAD_PARAMETER", "BAD_SURFACE", "CONTEXT_LOST"),
)

# The two calling conventions differ on 32-bit Windows only.
if sys.platform == "win32":
    _Library, _prototype = ctypes.WinDLL, ctypes.WINFUNCTYPE
else:
    _Library, _prototype = ctypes.CDLL, ctypes.CFUNCTYPE

_Handle, _Boolean, _Ints = c_void_p, c_uint32, POINTER(c_int32)


def error_name(code: int) -> str:
    return "EGL_" + dict(enumerate(_ERRORS, 0x3000)).get(code, f"ERROR_{code:#06x}")


def attributes(pairs: Mapping[int, int]) -> "ctypes.Array[c_int32]":
    flat = [*(number for pair in pairs.items() for number in pair), NONE]
    return (c_int32 * len(flat))(*flat)


class Egl:
    """One driver's EGL and ES libraries. Raises OSError if either cannot be loaded."""

    def __init__(self, egl_path: str, gles_path: str) -> None:
        self.egl_path, self.gles_path = egl_path, gles_path
        library = _Library(egl_path)
        self.gles = _Library(gles_path)

        def call(name: str, result: Any, *arguments: Any) -> Any:
            try:
                return _prototype(result, *arguments)((f"egl{name}", library))
            except AttributeError:
                raise OSError(f"{egl_path} has no egl{name}") from None

        self.BindAPI = call("BindAPI", _Boolean, c_uint32)
        self.ChooseConfig = call(
            "ChooseConfig", _Boolean, _Handle, _Ints, POINTER(_Handle), c_int32, _Ints
        )
        self.CreateContext = call("CreateContext", _Handle, _Handle, _Handle, _Handle, _Ints)
        self.CreatePbufferSurface = call("CreatePbufferSurface", _Handle, _Handle, _Handle, _Ints)
        self.CreateWindowSurface = call(
            "CreateWindowSurface", _Handle, _Handle, _Handle, _Handle, _Ints
        )
        self.DestroyContext = call("DestroyContext", _Boolean, _Handle, _Handle)
        self.DestroySurface = call("DestroySurface", _Boolean, _Handle, _Handle)
        self.GetConfigAttrib = call("GetConfigAttrib", _Boolean, _Handle, _Handle, c_int32, _Ints)
        self.GetCurrentContext = call("GetCurrentContext", _Handle)
        self.GetCurrentDisplay = call("GetCurrentDisplay", _Handle)
        self.GetCurrentSurface = call("GetCurrentSurface", _Handle, c_int32)
        self.GetDisplay = call("GetDisplay", _Handle, _Handle)
        self.GetError = call("GetError", c_int32)
        self.GetProcAddress = call("GetProcAddress", _Handle, c_char_p)
        self.Initialize = call("Initialize", _Boolean, _Handle, _Ints, _Ints)
        self.MakeCurrent = call("MakeCurrent", _Boolean, _Handle, _Handle, _Handle, _Handle)
        self.QueryString = call("QueryString", c_char_p, _Handle, c_int32)
        self.SwapBuffers = call("SwapBuffers", _Boolean, _Handle, _Handle)
        self.SwapInterval = call("SwapInterval", _Boolean, _Handle, c_int32)
        self.Terminate = call("Terminate", _Boolean, _Handle)

    def extensions(self, display: int | None = None) -> set[str]:
        """The display's extensions or, with none, the library's."""
        return set((self.QueryString(display, EXTENSIONS) or b"").decode().split())

    def extension(self, name: str, result: Any, *arguments: Any) -> Any:
        """An EGL or ES function by name. Check first that its extension is offered."""
        return _prototype(result, *arguments)(self.GetProcAddress(name.encode()))

    def gl_string(self, name: int) -> str:
        """glGetString, for judging a context before PyOpenGL is tied to its driver."""
        text = _prototype(c_char_p, c_uint32)(("glGetString", self.gles))(name)
        return str((text or b"").decode(errors="replace"))

    def platform_display(
        self, platform: int, native: int | None, pairs: Mapping[int, int]
    ) -> int | None:
        get = self.extension("eglGetPlatformDisplayEXT", _Handle, c_uint32, _Handle, _Ints)
        display: int | None = get(platform, native, attributes(pairs))
        return display

    def hardware_devices(self) -> list[int]:
        query = self.extension("eglQueryDevicesEXT", _Boolean, c_int32, POINTER(_Handle), _Ints)
        describe = self.extension("eglQueryDeviceStringEXT", c_char_p, _Handle, c_int32)
        devices, count = (_Handle * 16)(), c_int32()
        query(len(devices), devices, count)
        return [
            device
            for device in devices[: count.value]
            if device and b"EGL_MESA_device_software" not in (describe(device, EXTENSIONS) or b"")
        ]

    def configs(self, display: int, pairs: Mapping[int, int]) -> list[int]:
        configs, count = (_Handle * 256)(), c_int32()
        self.ChooseConfig(display, attributes(pairs), configs, len(configs), count)
        return [config for config in configs[: count.value] if config]

    def config_value(self, display: int, config: int, name: int) -> int:
        value = c_int32()
        self.GetConfigAttrib(display, config, name, value)
        return value.value
