"""The worker process: plays each frame that it is sent, and replies with the debug messages.

Under the emulator, it can import only the standard library, numpy, PyOpenGL and this package.
"""

import gc
import json
import os
import pickle
from ctypes import CFUNCTYPE, c_char_p, c_int, c_ubyte, c_uint, c_void_p
from dataclasses import replace

from es_lighting.device.driver import choose_driver
from es_lighting.device.egl import Egl
from es_lighting.errors import Error
from es_lighting.gles.api import gl
from es_lighting.gles.framebuffers import Canvas
from es_lighting.gles.passes import finish
from es_lighting.renderer.frame import Draw, Frame, Pass, ProgramText, Vertices
from es_lighting.renderer.play.player import Player
from es_lighting.renderer.play.resources import Resources, headless_resources
from es_lighting.source import Line

# From GL_KHR_debug.
_DEBUG_OUTPUT, _DEBUG_OUTPUT_SYNCHRONOUS = 0x92E0, 0x8242
_DebugCallback = CFUNCTYPE(None, c_uint, c_uint, c_uint, c_uint, c_int, c_char_p, c_void_p)

# The odd constant keeps it from matching any shader of a real frame.
_BLANK = ProgramText(
    (Line("void main() { gl_Position = vec4(0.0123); }", "blank.vert", 1),),
    (Line("void main() { gl_FragColor = vec4(0.0123); }", "blank.frag", 1),),
)

_debug_messages: list[str] = []
_debug_callback = _DebugCallback(
    lambda *message: _debug_messages.append(message[5].decode(errors="replace"))
)


def serve() -> None:
    replies = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # drivers print to stdout, which would corrupt the replies
    choose_driver("native")
    with headless_resources() as resources:
        device = resources.context.device
        _enable_debug_output(resources.context.driver.egl)
        print(json.dumps({"renderer": device.renderer, "version": device.version}), file=replies)
        requests = os.fdopen(0, "rb")
        while requests.peek(1):
            frame, error = pickle.load(requests), None
            try:
                with Canvas(
                    resources, frame.size, min(frame.samples, device.max_samples)
                ) as canvas:
                    _warm_up(frame, canvas, resources)
                    _debug_messages.clear()
                    Player(resources).play(frame, canvas)
                    finish()
                resources.context.check()
            except Error as failure:
                error = str(failure)
            print(json.dumps({"messages": _debug_messages, "error": error}), file=replies)


def _warm_up(frame: Frame, canvas: Canvas, resources: Resources) -> None:
    """Draws with a blank program, so that the driver compiles its internal shaders beforehand.

    It also frees the last program, or the driver would reuse it for one with the same text.
    """
    draws = *frame.passes[-1].draws, *(each.draw for each in frame.feedback)
    for texture in (each for draw in draws for each in draw.textures.values()):
        resources.texture(texture)
    blank = Draw(_BLANK, Vertices({}, None))
    Player(resources).play(
        replace(frame, passes=(Pass((blank,), {}),), prewarm=(), feedback=()), canvas
    )
    finish()
    gc.collect()
    resources.free_unused()


def _enable_debug_output(egl: Egl) -> None:
    egl.extension("glDebugMessageCallbackKHR", None, _DebugCallback, c_void_p)(
        _debug_callback, None
    )
    control = egl.extension("glDebugMessageControlKHR", None, *[c_uint] * 4, c_void_p, c_ubyte)
    control(gl.GL_DONT_CARE, gl.GL_DONT_CARE, gl.GL_DONT_CARE, 0, None, True)
    gl.glEnable(_DEBUG_OUTPUT)
    gl.glEnable(_DEBUG_OUTPUT_SYNCHRONOUS)
