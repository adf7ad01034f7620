"""`gl`: PyOpenGL's `OpenGL.GLES3`, bound to the driver that made the first context.

PyOpenGL ties its functions to a library when it is imported, so it cannot be imported until the
driver is known. `gl` can: it is empty until then.
"""

import ctypes
import sys
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from es_lighting.errors import DeviceError, InputError

gl: Any = SimpleNamespace()

OUT_OF_MEMORY = 0x0505
CONTEXT_LOST = 0x0507
_ERROR_NAMES = {
    0x0500: "GL_INVALID_ENUM",
    0x0501: "GL_INVALID_VALUE",
    0x0502: "GL_INVALID_OPERATION",
    0x0506: "GL_INVALID_FRAMEBUFFER_OPERATION",
}


def bind(library: ctypes.CDLL, current_context: Callable[[], object], *, debug: bool) -> None:
    """Fill `gl` with the functions of a GLESv2 library. With `debug`, each call is checked."""
    module = _import_gles3(library, current_context)
    # A program that imported PyOpenGL first has its checks on; they must raise our errors.
    checked = debug or sys.modules["OpenGL._configflags"].ERROR_CHECKING
    for name, value in {**vars(module), **_ctypes_functions(library)}.items():
        if name.startswith("gl") and checked and name != "glGetError":
            setattr(gl, name, _checked(name, value, ask_driver=debug))
        elif name.startswith(("gl", "GL")):
            setattr(gl, name, value)


def _ctypes_functions(library: ctypes.CDLL) -> dict[str, Any]:
    """The calls of every frame, without PyOpenGL's conversions, which take ten times as long."""
    integer, pointer = ctypes.c_int, ctypes.c_void_p
    shapes = [f"{a}" if a == b else f"{a}x{b}" for a in (2, 3, 4) for b in (2, 3, 4)]
    signatures = {
        **{
            f"glUniform{n}{k}v": (integer, integer, pointer)
            for n in "1234"
            for k in ("f", "i", "ui")
        },
        **{
            f"glUniformMatrix{each}fv": (integer, integer, ctypes.c_ubyte, pointer)
            for each in shapes
        },
        "glInvalidateFramebuffer": (ctypes.c_uint, integer, pointer),
        "glTransformFeedbackVaryings": (ctypes.c_uint, integer, pointer, ctypes.c_uint),
        "glReadPixels": (integer, integer, integer, integer, ctypes.c_uint, ctypes.c_uint, pointer),
        "glDrawElementsInstanced": (ctypes.c_uint, integer, ctypes.c_uint, pointer, integer),
    }
    return {
        name: ctypes.CFUNCTYPE(None, *arguments)((name, library))
        for name, arguments in signatures.items()
    }


def drain_errors() -> list[int]:
    """Every error flag of the current context, which this clears."""
    codes: list[int] = []
    # A lost context may repeat its error for ever.
    while (code := int(gl.glGetError())) and code not in codes:
        codes.append(code)
    return codes


def failure(codes: list[int], call: str | None = None) -> DeviceError:
    """The most serious of these GL errors, with its cure."""
    if CONTEXT_LOST in codes:
        return DeviceError(
            "The GPU was reset and the OpenGL ES context is lost. Start again; "
            "if it recurs, use a smaller --size, fewer samples or a lighter scene."
        )
    if OUT_OF_MEMORY in codes:
        return DeviceError(
            "The GPU is out of memory. Use a smaller --size, fewer samples, "
            "smaller textures or less detail, or close other programs that use it."
        )
    names = ", ".join(_ERROR_NAMES.get(code, f"GL error {code:#06x}") for code in codes)
    if call:
        return DeviceError(
            f"{call} failed with {names}. Please report it with `es-lighting doctor`'s output."
        )
    return DeviceError(f"The driver refused a call ({names}). Run with --debug to see which.")


def _checked(name: str, function: Callable[..., Any], *, ask_driver: bool) -> Callable[..., Any]:
    from OpenGL.error import GLError

    def call(*args: Any, **named: Any) -> Any:
        try:
            result = function(*args, **named)
        except GLError as error:
            raise failure([error.err], name) from error
        if ask_driver and (codes := drain_errors()):
            raise failure(codes, name)
        return result

    return call


def _import_gles3(library: ctypes.CDLL, current_context: Callable[[], object]) -> Any:
    import OpenGL

    if "OpenGL._configflags" not in sys.modules:  # once that is imported, the flags are fixed
        OpenGL.ERROR_CHECKING = False
        # It gains nothing on the calls made here, and one of another version fails at import.
        OpenGL.USE_ACCELERATE = False
    try:
        from OpenGL import platform
    except (ImportError, AttributeError) as error:
        raise DeviceError(
            "PyOpenGL cannot load its platform. Unset PYOPENGL_PLATFORM, or reinstall PyOpenGL."
        ) from error
    _point_at_driver(platform, library, current_context)
    from OpenGL import GLES3

    return GLES3


def _point_at_driver(
    platform: Any, library: ctypes.CDLL, current_context: Callable[[], object]
) -> None:
    """Give PyOpenGL our library; it would search for one by name, and never find ANGLE's."""
    libraries = platform.PLATFORM
    if "OpenGL.GLES2" in sys.modules:
        if getattr(libraries.GLES2, "_handle", None) == library._handle:
            return
        raise InputError(
            "This program imported OpenGL.GLES2 or OpenGL.GLES3 first, which tied PyOpenGL to "
            f"another library than {library._name}. Import it after making the first Renderer."
        )
    libraries.GLES2 = libraries.GLES3 = library
    # PyOpenGL stores vertex pointers under the current context, and fails if it sees none.
    theirs = platform.GetCurrentContext
    platform.GetCurrentContext = libraries.GetCurrentContext = lambda: current_context() or theirs()
