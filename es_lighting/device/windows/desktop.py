"""Which window systems the desktop offers, and GLFW started on one of them."""

import importlib
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from es_lighting.device.displays import WindowSystem
from es_lighting.device.windows import wayland
from es_lighting.errors import DeviceError

_VARIABLES: dict[WindowSystem, str] = {"wayland": "WAYLAND_DISPLAY", "x11": "DISPLAY"}
_TITLES = {"wayland": "Wayland", "x11": "X11", "win32": "Windows", "cocoa": "macOS"}
_CLIENT_PACKAGES = {
    "wayland": "libwayland-cursor0 libwayland-egl1 libxkbcommon0",
    "x11": "libx11-6",
}
_WITHOUT_A_WINDOW = "`es-lighting render` draws to a file with no display."


class NoDisplayError(DeviceError):
    """No window can be opened. `unset` tells no display at all from one that does not answer."""

    def __init__(self, message: str, *, unset: bool = False) -> None:
        super().__init__(message)
        self.unset = unset


def available_systems() -> list[WindowSystem]:
    """The window systems to try, best first."""
    if sys.platform in ("win32", "darwin"):
        return ["win32" if sys.platform == "win32" else "cocoa"]
    systems = [system for system, variable in _VARIABLES.items() if os.environ.get(variable)]
    if not systems:
        raise NoDisplayError(
            "There is no display: neither WAYLAND_DISPLAY nor DISPLAY is set. "
            f"Start from a desktop, or under `cage`. {_WITHOUT_A_WINDOW}",
            unset=True,
        )
    return systems


def title(system: WindowSystem) -> str:
    return _TITLES[system]


@dataclass
class Desktop:
    """GLFW, running on one window system."""

    glfw: Any
    cleanup: ExitStack = field(default_factory=ExitStack)
    """What must be undone after our last window, and before the connection closes."""
    windows: int = 0


_running: dict[WindowSystem, Desktop] = {}


@contextmanager
def connected(system: WindowSystem) -> Iterator[Desktop]:
    """The desktop, for the life of one window."""
    desktop = _running[system] = _running.get(system) or _connect(system)
    desktop.windows += 1
    try:
        yield desktop
    finally:
        desktop.windows -= 1
        desktop.glfw.poll_events()  # or the closed window lingers on the screen
        if not desktop.windows:
            _running.pop(system).cleanup.close()


def last_error(glfw: Any) -> str:
    return bytes(glfw.get_error()[1] or b"no reason given").decode(errors="replace")


def _connect(system: WindowSystem) -> Desktop:
    if system == "wayland" and (problem := wayland.compositor_problem()):
        raise _unreachable(system, problem)
    desktop = Desktop(glfw := _glfw_for(system))
    can_choose = glfw.get_version() >= (3, 4)
    platform = getattr(glfw, f"PLATFORM_{system.upper()}")
    with quiet():
        if glfw.get_timer_frequency():  # the program runs GLFW itself, and will end it itself
            if can_choose and glfw.get_platform() != platform:
                raise _unreachable(system, "this program runs GLFW on another window system")
            return desktop
        if can_choose:
            glfw.init_hint(glfw.PLATFORM, platform)
        glfw.init_hint(glfw.COCOA_CHDIR_RESOURCES, False)
        started, reason = glfw.init(), last_error(glfw)
        if can_choose:
            glfw.init_hint(glfw.PLATFORM, glfw.ANY_PLATFORM)  # the hint outlives our use of GLFW
    if not started:
        raise _unreachable(system, reason)
    desktop.cleanup.callback(glfw.terminate)
    return desktop


def _unreachable(system: WindowSystem, reason: str) -> NoDisplayError:
    variable = _VARIABLES.get(system)
    place = f"{variable}={os.environ.get(variable)}" if variable else "This desktop"
    cure = "Start from the desktop itself, or over SSH with `ssh -X`."
    if "Failed to load" in reason and system in _CLIENT_PACKAGES:
        cure = f"On Debian and Raspberry Pi OS, run `sudo apt install {_CLIENT_PACKAGES[system]}`."
    return NoDisplayError(f"{place} cannot be opened ({reason}). {cure} {_WITHOUT_A_WINDOW}")


@contextmanager
def quiet() -> Iterator[None]:
    """Silence pyGLFW's warnings, where failure is expected and reported in our own words."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="glfw")
        yield


@cache
def _glfw_for(system: WindowSystem) -> Any:
    imported = sys.modules.get("glfw")
    glfw = imported if imported and _supports(imported, system) else _import_private_glfw(system)
    if not _supports(glfw, system):
        raise DeviceError(
            f"The installed GLFW library was built without {title(system)}. "
            "On Debian and Raspberry Pi OS, libglfw3 has X11 and libglfw3-wayland has Wayland."
        )
    return glfw


def _supports(glfw: Any, system: WindowSystem) -> bool:
    return system in glfw.get_version_string().decode().lower()


def _import_private_glfw(system: WindowSystem) -> Any:
    """pyGLFW holds one library per window system and picks at import, so import it per system."""
    imported = _take_glfw_modules()
    spec = find_spec("glfw")
    bundled = Path(spec.origin if spec and spec.origin else "").parent / system / "libglfw.so"
    # Naming the file also spares pyGLFW's search, which starts a Python process per candidate.
    name_it = bundled.is_file() and "PYGLFW_LIBRARY" not in os.environ
    try:
        if name_it:
            os.environ["PYGLFW_LIBRARY"] = str(bundled)
        glfw: Any = importlib.import_module("glfw")
    except ImportError as error:
        raise DeviceError(
            "The GLFW library is missing. On Debian and Raspberry Pi OS: sudo apt install libglfw3"
        ) from error
    finally:
        if name_it:
            del os.environ["PYGLFW_LIBRARY"]
        _take_glfw_modules()
        sys.modules.update(imported)
    glfw.ERROR_REPORTING = "ignore"
    return glfw


def _take_glfw_modules() -> dict[str, Any]:
    names = [name for name in sys.modules if name.partition(".")[0] == "glfw"]
    return {name: sys.modules.pop(name) for name in names}
