"""Starts up once, then prints its peak memory in KiB. It imports nothing else, to add nothing."""

import sys

_SURFACELESS, _CLIENT_VERSION, _NONE = 0x31DD, 0x3098, 0x3038


def ours(picture: str, *options: str) -> None:
    from es_lighting.cli import main

    sys.argv = ["es-lighting", "render", *options, "-o", picture]
    if status := main():
        sys.exit(status)


def libraries() -> None:
    """The five libraries and a context, made in as few calls as EGL allows."""
    from ctypes import CDLL, c_int, c_void_p

    for name in ("numpy", "OpenGL.GLES3", "glfw", "pyglm.glm", "PIL.Image"):
        __import__(name)
    egl = CDLL("libEGL.so.1")
    egl.eglGetPlatformDisplay.restype = egl.eglCreateContext.restype = c_void_p
    display = c_void_p(egl.eglGetPlatformDisplay(_SURFACELESS, None, None))
    egl.eglInitialize(display, None, None)
    context = egl.eglCreateContext(display, None, None, (c_int * 3)(_CLIENT_VERSION, 3, _NONE))
    if not (context and egl.eglMakeCurrent(display, None, None, c_void_p(context))):
        sys.exit("EGL made no context without a display.")


if __name__ == "__main__":
    {"ours": ours, "libraries": libraries}[sys.argv[1]](*sys.argv[2:])
    # Not getrusage, whose peak for a child starts at its parent's.
    with open("/proc/self/status") as lines:  # noqa: PTH123
        print(next(line.split()[1] for line in lines if line.startswith("VmHWM")))
