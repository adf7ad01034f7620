"""What is current on a thread, in a form that can be made current again.

A caller's GLFW window has a GLX context unless it asked for EGL, and a thread cannot hold one of
each, so both kinds have to be put aside and brought back.
"""

import ctypes
import os
import sys
from ctypes import c_int, c_void_p
from dataclasses import dataclass

from es_lighting.device import egl as EGL
from es_lighting.device.egl import Egl
from es_lighting.errors import DeviceError
from es_lighting.gles import api


@dataclass(frozen=True)
class EglBinding:
    egl: Egl
    display: int
    draw: int | None
    read: int | None
    context: int

    def is_current(self) -> bool:
        return bool(self.egl.GetCurrentContext() == self.context)

    def make_current(self) -> None:
        if not self.egl.MakeCurrent(self.display, self.draw, self.read, self.context):
            raise egl_failure(self.egl, "The OpenGL ES context cannot be used")

    def release(self) -> None:
        self.egl.MakeCurrent(self.display, None, None, None)


@dataclass(frozen=True)
class GlxBinding:
    glx: ctypes.CDLL
    display: int
    draw: int | None
    read: int | None
    context: int

    def is_current(self) -> bool:
        return bool(self.glx.glXGetCurrentContext() == self.context)

    def make_current(self) -> None:
        self.glx.glXMakeContextCurrent(self.display, self.draw, self.read, self.context)

    def release(self) -> None:
        self.glx.glXMakeContextCurrent(self.display, None, None, None)


Binding = EglBinding | GlxBinding


def current_egl(egl: Egl) -> EglBinding | None:
    if context := egl.GetCurrentContext():
        draw, read = egl.GetCurrentSurface(EGL.DRAW), egl.GetCurrentSurface(EGL.READ)
        return EglBinding(egl, egl.GetCurrentDisplay(), draw, read, context)
    return None


def current_glx() -> GlxBinding | None:
    if (glx := _loaded_glx()) and (context := glx.glXGetCurrentContext()):
        draw, read = glx.glXGetCurrentDrawable(), glx.glXGetCurrentReadDrawable()
        return GlxBinding(glx, glx.glXGetCurrentDisplay(), draw, read, context)
    return None


def push_current(egl: Egl, new: Binding) -> Binding | None:
    """Make `new` current, and return what was."""
    old: Binding | None = current_egl(egl)
    try:
        switch(old, new)
    except DeviceError:
        # EGL refuses while GLX holds the thread. Asking first would search the disk every frame.
        if old or not (old := current_glx()):
            raise
        switch(old, new)
    return old


def switch(old: Binding | None, new: Binding | None) -> None:
    if old and type(old) is not type(new):
        old.release()
    if new:
        new.make_current()


def egl_failure(egl: Egl, what: str) -> DeviceError:
    """The error of the EGL call that has just failed, with its cure."""
    code = egl.GetError()
    if code == EGL.CONTEXT_LOST:
        return api.failure([api.CONTEXT_LOST])
    if code == EGL.BAD_ALLOC:
        return api.failure([api.OUT_OF_MEMORY])
    if code == EGL.BAD_ACCESS:
        return DeviceError(f"{what}: another thread has it. Use it from one thread at a time.")
    return DeviceError(f"{what} ({EGL.error_name(code)}). Its window or display may have closed.")


_glx: list[ctypes.CDLL] = []


def _loaded_glx() -> ctypes.CDLL | None:
    """GLX if the program has loaded it; this never loads it."""
    if sys.platform == "linux" and not _glx:
        try:
            glx = ctypes.CDLL("libGLX.so.0", os.RTLD_NOLOAD)
        except OSError:
            return None
        for name in ("Context", "Display", "Drawable", "ReadDrawable"):
            getattr(glx, f"glXGetCurrent{name}").restype = c_void_p
        glx.glXMakeContextCurrent.argtypes = [c_void_p] * 4
        glx.glXMakeContextCurrent.restype = c_int
        _glx.append(glx)
    return _glx[0] if _glx else None
