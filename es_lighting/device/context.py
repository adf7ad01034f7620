"""ES 3.0 contexts: with no display, on a window, or borrowed from the caller."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from ctypes import c_uint32
from functools import cache
from typing import NamedTuple

from es_lighting.device import cures
from es_lighting.device import egl as EGL
from es_lighting.device.binding import (
    Binding,
    EglBinding,
    GlxBinding,
    current_egl,
    current_glx,
    egl_failure,
    push_current,
    switch,
)
from es_lighting.device.displays import headless_displays
from es_lighting.device.driver import Driver, adopt, with_driver
from es_lighting.device.egl import Egl
from es_lighting.errors import DeviceError, notice
from es_lighting.gles import api
from es_lighting.gles.capabilities import Device, describe_current, is_software

_GL_RENDERER, _GL_VERSION = 0x1F01, 0x1F02


class NativeWindow(NamedTuple):
    handle: int
    visual: int = 0  # the id of its pixel format, on X11


class Context:
    """An ES 3.0 context. GL calls go to it inside `with context.current():`."""

    def __init__(self, driver: Driver, binding: Binding, *, owned: bool) -> None:
        self.driver = driver
        self._binding = binding
        self._owned = owned
        self._closed = self._lost = False
        adopt(driver)
        with _made_current(driver.egl, binding):
            api.drain_errors()  # those of a caller are not ours to report
            self.device: Device = describe_current()
        self._reset_status = next(
            (
                driver.egl.extension(f"glGetGraphicsResetStatus{vendor}", c_uint32)
                for vendor in ("KHR", "EXT")
                if f"GL_{vendor}_robustness" in self.device.extensions
            ),
            None,
        )
        self._reset_guard = _ResetGuard(self)

    def current(self) -> AbstractContextManager[None]:
        """Make this context current, and afterwards whatever was before."""
        if self._closed:
            raise DeviceError("This OpenGL ES context is closed. Make a new Renderer.")
        if self._binding.is_current():
            return self._reset_guard
        if isinstance(self._binding, GlxBinding) and self._binding not in _suspended.values():
            # It may be gone, and GLX answers that by ending the process.
            raise DeviceError(
                "The window's context is not current. Call glfw.make_context_current(window) "
                "first, and close the Renderer before the window."
            )
        return self._switched_to()

    def is_lost(self) -> bool:
        """Whether the GPU is known to have been reset; only a current context can find out."""
        if not self._lost and self._reset_status and self._binding.is_current():
            self._lost = bool(self._reset_status())  # a driver may report it only once
        return self._lost

    def check(self) -> None:
        """Raise DeviceError if any call since the last check failed. It may wait for the GPU."""
        with self.current():
            codes = api.drain_errors()
            if self.is_lost():
                codes.append(api.CONTEXT_LOST)
        if codes:
            raise api.failure(codes)

    def close(self) -> None:
        """Destroy the context and all that is in it, unless it is the caller's."""
        if self._owned and not self._closed and isinstance(self._binding, EglBinding):
            _destroy(self._binding)
        self._closed = True

    @contextmanager
    def _switched_to(self) -> Iterator[None]:
        with _made_current(self.driver.egl, self._binding), self._reset_guard:
            yield


class _ResetGuard:
    """After a reset everything fails, even a valid shader. Report the reset instead."""

    def __init__(self, context: Context) -> None:
        self._context = context

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, Exception) and self._context.is_lost():
            raise api.failure([api.CONTEXT_LOST]) from error


def headless_context() -> Context:
    """A context with no window and no default framebuffer, on a GPU if there is one."""
    return with_driver(_headless)


def window_context(
    driver: Driver, display: int, window: NativeWindow
) -> tuple[Context, EglBinding]:
    """A context that draws to a native window, and the handles that swapping needs."""
    binding = _create(driver.egl, display, window)
    return _owned(driver, binding), binding


def current_context() -> Context:
    """The ES 3 context that the caller has made current. It stays the caller's."""
    return with_driver(_borrowed)


def no_device(driver: Driver) -> DeviceError:
    """For when none of a driver's displays starts."""
    if driver.name == "angle":
        return DeviceError(f"ANGLE found nothing to draw with. {cures.angle_back_end()}")
    return DeviceError(f"EGL found no device to draw with. {cures.no_device()}")


# Contexts that are waiting to be made current again, by the `with` that displaced them.
_suspended: dict[object, Binding | None] = {}


@contextmanager
def _made_current(egl: Egl, binding: Binding) -> Iterator[None]:
    if binding.is_current():
        yield
        return
    token = object()
    _suspended[token] = push_current(egl, binding)
    try:
        yield
    finally:
        switch(binding, _suspended.pop(token))


def _headless(driver: Driver) -> Context:
    egl = driver.egl
    software: EglBinding | None = None
    failure: DeviceError | None = None
    for display in headless_displays(driver):
        try:
            binding = _create(egl, display, None)
        except DeviceError as error:
            failure = failure or error
            continue
        if not is_software(_identify(egl, binding)[0]):
            if software:
                _destroy(software)
            return _owned(driver, binding)
        if software:
            _destroy(binding)
        software = software or binding
        if driver.name == "angle":  # its later displays are all software
            break
    if software:
        return _owned(driver, software)
    raise failure or no_device(driver)


def _borrowed(driver: Driver) -> Context:
    hints = (
        "Give GLFW the hints CLIENT_API = OPENGL_ES_API, CONTEXT_VERSION_MAJOR = 3 and "
        "CONTEXT_CREATION_API = EGL_CONTEXT_API, and call glfw.make_context_current(window) first."
    )
    binding = current_egl(driver.egl) or current_glx()
    version = driver.egl.gl_string(_GL_VERSION) if binding else ""
    if binding is None or not version:
        raise DeviceError(f'No context of the "{driver.name}" driver is current. {hints}')
    if _es_version(version) < (3, 0):
        raise DeviceError(f'The current context is "{version}", not OpenGL ES 3. {hints}')
    return Context(driver, binding, owned=False)


def _owned(driver: Driver, binding: EglBinding) -> Context:
    try:
        context = Context(driver, binding, owned=True)
    except BaseException:
        _destroy(binding)
        raise
    if context.device.software:
        _notify_software()
    return context


@cache
def _notify_software() -> None:
    notice(cures.software_notice())


def _create(egl: Egl, display: int, window: NativeWindow | None) -> EglBinding:
    """An ES 3 context, or an error that names the version which the device has instead."""
    if binding := _create_version(egl, display, window, 3):
        return binding
    if binding := _create_version(egl, display, window, 2):
        try:
            renderer, version = _identify(egl, binding)
        finally:
            _destroy(binding)
        raise DeviceError(cures.too_old(renderer, "OpenGL ES {}.{}".format(*_es_version(version))))
    raise DeviceError(f"This EGL driver makes no OpenGL ES contexts. {cures.install_driver()}")


def _create_version(
    egl: Egl, display: int, window: NativeWindow | None, major: int
) -> EglBinding | None:
    offered = egl.extensions(display)
    surfaceless = window is None and "EGL_KHR_surfaceless_context" in offered
    surface_type = EGL.WINDOW_BIT if window else 0 if surfaceless else EGL.PBUFFER_BIT
    config = _minimal_config(egl, display, surface_type, major, window.visual if window else 0)
    if config is None:
        return None
    egl.BindAPI(EGL.OPENGL_ES_API)
    wanted = {EGL.CONTEXT_CLIENT_VERSION: major}
    context = None
    if "EGL_EXT_create_context_robustness" in offered:  # without this a GPU reset goes unreported
        with_reset_notification = wanted | {
            EGL.CONTEXT_RESET_NOTIFICATION_STRATEGY: EGL.LOSE_CONTEXT_ON_RESET
        }
        context = egl.CreateContext(display, config, None, EGL.attributes(with_reset_notification))
    context = context or egl.CreateContext(display, config, None, EGL.attributes(wanted))
    if not context:
        return None
    if surfaceless:
        return EglBinding(egl, display, None, None, context)
    if window:
        surface = egl.CreateWindowSurface(display, config, window.handle, None)
    else:
        one_pixel = EGL.attributes({EGL.WIDTH: 1, EGL.HEIGHT: 1})
        surface = egl.CreatePbufferSurface(display, config, one_pixel)
    if not surface:
        failure = egl_failure(egl, "The driver cannot make a surface to draw on")
        egl.DestroyContext(display, context)
        raise failure
    return EglBinding(egl, display, surface, surface, context)


def _minimal_config(
    egl: Egl, display: int, surface_type: int, major: int, visual: int
) -> int | None:
    """The window's own format, else 8-bit colour; and no more: a compositor sees through alpha."""
    api_bit = EGL.OPENGL_ES3_BIT if major == 3 else EGL.OPENGL_ES2_BIT
    configs = egl.configs(display, {EGL.SURFACE_TYPE: surface_type, EGL.RENDERABLE_TYPE: api_bit})

    def excess(config: int) -> tuple[int, ...]:
        red, *rest = (
            egl.config_value(display, config, name)
            for name in (EGL.RED_SIZE, EGL.ALPHA_SIZE, EGL.SAMPLES, EGL.DEPTH_SIZE)
        )
        is_foreign = visual and egl.config_value(display, config, EGL.NATIVE_VISUAL_ID) != visual
        return is_foreign, abs(red - 8), *rest

    return min(configs, key=excess, default=None)


def _identify(egl: Egl, binding: EglBinding) -> tuple[str, str]:
    with _made_current(egl, binding):
        return egl.gl_string(_GL_RENDERER), egl.gl_string(_GL_VERSION)


def _es_version(version: str) -> tuple[int, int]:
    match = re.match(r"OpenGL ES (\d+)\.(\d+)", version)
    return (int(match[1]), int(match[2])) if match else (0, 0)


def _destroy(binding: EglBinding) -> None:
    """The display stays initialised: EGL shares it among all its contexts in the process."""
    if binding.is_current():
        binding.release()
    for token, waiting in list(_suspended.items()):
        if waiting == binding:
            _suspended[token] = None
    binding.egl.DestroyContext(binding.display, binding.context)
    if binding.draw:
        binding.egl.DestroySurface(binding.display, binding.draw)
