"""The EGL displays worth trying for a driver, best first."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Literal

from es_lighting.device import cures
from es_lighting.device.driver import Driver
from es_lighting.device.egl import Egl

WindowSystem = Literal["wayland", "x11", "win32", "cocoa"]

_PLATFORM_DEVICE = 0x313F
_PLATFORM_SURFACELESS = 0x31DD
_PLATFORMS = {"x11": 0x31D5, "wayland": 0x31D8}

# From ANGLE's include/EGL/eglext_angle.h.
_PLATFORM_ANGLE = 0x3202
_BACK_END, _D3D11, _OPENGL, _VULKAN, _METAL = 0x3203, 0x3208, 0x320D, 0x3450, 0x3489
_DEVICE_TYPE, _WARP, _SWIFTSHADER = 0x3209, 0x320B, 0x3487
_NATIVE_PLATFORM = 0x348F
# A build offers these only if it was compiled with that window system.
_ANGLE_WINDOW_EXTENSIONS = {"x11": "EGL_ANGLE_x11_visual", "wayland": "EGL_EXT_platform_wayland"}


def headless_displays(driver: Driver) -> Iterator[int]:
    """Initialised displays that need no window system."""
    if driver.name == "angle":
        return _initialised(driver.egl, _angle(driver.egl, _PLATFORM_SURFACELESS, None))
    return _initialised(driver.egl, _native_headless(driver.egl))


def window_display(
    driver: Driver, system: WindowSystem, connection: int | None, cleanup: ExitStack
) -> int | None:
    """An initialised display on a connection to the window system.

    `cleanup` ends it, unless it also serves the caller's own contexts or headless ones.
    """
    egl, platform = driver.egl, _PLATFORMS.get(system)
    if driver.name == "angle":
        candidates = _angle(egl, platform, connection)
    elif platform and f"EGL_EXT_platform_{system}" in egl.extensions():
        candidates = iter([egl.platform_display(platform, connection, {})])
    else:
        candidates = iter([egl.GetDisplay(connection)])
    for display in filter(None, candidates):
        already_in_use = bool(egl.extensions(display))
        if egl.Initialize(display, None, None):
            if connection and not already_in_use:
                cleanup.callback(egl.Terminate, display)
            return display
    return None


def can_open_windows(driver: Driver, system: WindowSystem) -> bool:
    """False for an ANGLE built without the window system, which would draw to nowhere."""
    needed = _ANGLE_WINDOW_EXTENSIONS.get(system)
    return driver.name != "angle" or needed is None or needed in driver.egl.extensions()


def _initialised(egl: Egl, displays: Iterator[int | None]) -> Iterator[int]:
    return (display for display in displays if display and egl.Initialize(display, None, None))


def _native_headless(egl: Egl) -> Iterator[int | None]:
    offered = egl.extensions()
    surfaceless = "EGL_MESA_platform_surfaceless" in offered
    if surfaceless:
        yield egl.platform_display(_PLATFORM_SURFACELESS, None, {})
    # Mesa answers the above in software when the GPU is another vendor's, such as NVIDIA's.
    if "EGL_EXT_platform_device" in offered and not cures.software_is_forced():
        for device in egl.hardware_devices():
            yield egl.platform_display(_PLATFORM_DEVICE, device, {})
    if not surfaceless:
        yield egl.GetDisplay(None)


def _angle(egl: Egl, platform: int | None, connection: int | None) -> Iterator[int | None]:
    if sys.platform == "win32":
        back_ends = [{_BACK_END: _D3D11}, {_BACK_END: _D3D11, _DEVICE_TYPE: _WARP}]
    elif sys.platform == "darwin":
        back_ends = [{_BACK_END: _METAL}, {_BACK_END: _OPENGL}]
    else:
        vulkan = {_BACK_END: _VULKAN, _NATIVE_PLATFORM: platform or _PLATFORM_SURFACELESS}
        back_ends = [vulkan, vulkan | {_DEVICE_TYPE: _SWIFTSHADER}]
    for back_end in back_ends:
        yield egl.platform_display(_PLATFORM_ANGLE, connection, back_end)
