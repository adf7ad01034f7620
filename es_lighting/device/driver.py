"""Which driver this process draws with, and where its libraries are."""

import os
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, TypeVar, get_args

from es_lighting.device import cures
from es_lighting.device.egl import Egl
from es_lighting.errors import DeviceError, InputError
from es_lighting.gles import api

DriverName = Literal["auto", "native", "angle"]
T = TypeVar("T")

_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")


@dataclass(frozen=True)
class Driver:
    name: Literal["native", "angle"]
    egl: Egl
    folder: Path | None = None


@dataclass
class _Choice:
    name: DriverName = "auto"
    angle_dir: Path | None = None
    debug: bool = False
    loaded: Driver | None = None


_choice = _Choice()
_lock = threading.RLock()


def choose_driver(
    name: DriverName = "auto", angle_dir: Path | None = None, *, debug: bool = False
) -> None:
    """Record the driver for contexts made from now on. Loads nothing.

    A folder implies ANGLE. Plain "auto" leaves an earlier choice standing.
    """
    if name not in get_args(DriverName):
        raise InputError(f'There is no driver "{name}". Choose "auto", "native" or "angle".')
    if angle_dir is not None:
        if name == "native":
            raise InputError("--angle-dir has no use with --driver native. Leave one of them out.")
        name, angle_dir = "angle", _checked_folder(Path(angle_dir))
    with _lock:
        loaded = _choice.loaded
        if loaded and (name not in ("auto", loaded.name) or angle_dir not in (None, loaded.folder)):
            raise InputError(
                f'This process already draws with the "{loaded.name}" driver '
                f"({loaded.egl.egl_path}). A driver is chosen once: ask for it at the first use."
            )
        if name != "auto":
            _choice.name = name
            _choice.angle_dir = angle_dir or _choice.angle_dir
        if debug and not _choice.debug:
            _choice.debug = True
            if loaded:
                api.bind(loaded.egl.gles, loaded.egl.GetCurrentContext, debug=True)


def with_driver(attempt: Callable[[Driver], T]) -> T:
    """Run `attempt` with each driver that the choice allows, until one does not fail."""
    with _lock:
        if _choice.loaded:
            return attempt(_choice.loaded)
        if _choice.name == "native":
            return attempt(_native())
        if _choice.name == "angle":
            return attempt(_angle(_choice.angle_dir or _packaged_angle()))
        try:
            return attempt(_native())
        except DeviceError as native_failure:
            if _choice.loaded or not find_spec("comfy_angle"):
                raise
            try:
                return attempt(_angle(_packaged_angle()))
            except DeviceError:
                # Explain the driver that this system is meant to have.
                if sys.platform in ("win32", "darwin"):
                    raise
                raise native_failure from None


def adopt(driver: Driver) -> None:
    """Tie the process to a driver that has just made a usable context."""
    with _lock:
        if _choice.loaded is None:
            api.bind(driver.egl.gles, driver.egl.GetCurrentContext, debug=_choice.debug)
            _choice.loaded = driver


@cache
def _native() -> Driver:
    versions = (".1", ".2") if _SUFFIX == ".so" else ("", "")
    try:
        egl = Egl(f"libEGL{_SUFFIX}{versions[0]}", f"libGLESv2{_SUFFIX}{versions[1]}")
    except OSError as error:
        raise DeviceError(
            f"No OpenGL ES driver is installed ({error}). {cures.install_driver()}"
        ) from error
    return Driver("native", egl)


@cache
def _angle(folder: Path) -> Driver:
    if sys.platform == "win32":
        os.add_dll_directory(str(folder))  # for the shader compiler that lies beside it
    try:
        egl = Egl(*map(str, _angle_libraries(folder)))
    except OSError as error:
        raise DeviceError(
            f"ANGLE cannot be loaded ({error}). Install what it lacks, "
            "or give --angle-dir a build for this system."
        ) from error
    if "EGL_ANGLE_platform_angle" not in egl.extensions():
        raise DeviceError(
            f"{folder}: these libraries are not a working ANGLE. Give --angle-dir another build."
        )
    return Driver("angle", egl, folder)


def _packaged_angle() -> Path:
    try:
        import comfy_angle
    except ImportError:
        raise DeviceError(f"ANGLE is not installed. {cures.INSTALL_ANGLE}") from None
    return Path(comfy_angle.get_lib_dir()).resolve()


def _angle_libraries(folder: Path) -> tuple[Path, Path]:
    return folder / f"libEGL{_SUFFIX}", folder / f"libGLESv2{_SUFFIX}"


def _checked_folder(folder: Path) -> Path:
    egl, gles = _angle_libraries(folder)
    if not (os.path.isfile(egl) and os.path.isfile(gles)):  # noqa: PTH113 (it never raises)
        raise InputError(
            f"{folder}: ANGLE is not here. "
            f"Give --angle-dir the folder that holds {egl.name} and {gles.name}."
        )
    return folder.resolve()
