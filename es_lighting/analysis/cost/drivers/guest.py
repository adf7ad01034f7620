"""The other process: plays each frame that comes in, and answers with what the driver said.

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

# Of GL_KHR_debug.
_DEBUG_OUTPUT, _DEBUG_OUTPUT_SYNCHRONOUS = 0x92E0, 0x8242
_Listener = CFUNCTYPE(None, c_uint, c_uint, c_uint, c_uint, c_int, c_char_p, c_void_p)

# Unlike any shader of a frame's.
_BLANK = ProgramText(
    (Line("void main() { gl_Position = vec4(0.0123); }", "blank.vert", 1),),
    (Line("void main() { gl_FragColor = vec4(0.0123); }", "blank.frag", 1),),
)

_heard: list[str] = []
_listener = _Listener(lambda *message: _heard.append(message[5].decode(errors="replace")))


def serve() -> None:
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # drivers print
    choose_driver("native")
    with headless_resources() as resources:
        device = resources.context.device
        _listen(resources.context.driver.egl)
        print(json.dumps({"renderer": device.renderer, "version": device.version}), file=answers)
        questions = os.fdopen(0, "rb")
        while questions.peek(1):
            frame, error = pickle.load(questions), None
            try:
                with Canvas(
                    resources, frame.size, min(frame.samples, device.max_samples)
                ) as canvas:
                    _rehearse(frame, canvas, resources)
                    _heard.clear()
                    Player(resources).play(frame, canvas)
                    finish()
                resources.context.check()
            except Error as failure:
                error = str(failure)
            print(json.dumps({"messages": _heard, "error": error}), file=answers)


def _rehearse(frame: Frame, canvas: Canvas, resources: Resources) -> None:
    """With a blank program, so that the driver's own shaders are not taken for the frame's.

    It also lets go of the last program, or a twin of that would not be compiled again.
    """
    picture = frame.passes[-1]
    for texture in (each for draw in picture.draws for each in draw.textures.values()):
        resources.texture(texture)
    blank = Draw(_BLANK, Vertices({}, None))
    Player(resources).play(replace(frame, passes=(Pass((blank,), {}),), prewarm=()), canvas)
    finish()
    gc.collect()
    resources.free_unused()


def _listen(egl: Egl) -> None:
    egl.extension("glDebugMessageCallbackKHR", None, _Listener, c_void_p)(_listener, None)
    control = egl.extension("glDebugMessageControlKHR", None, *[c_uint] * 4, c_void_p, c_ubyte)
    control(gl.GL_DONT_CARE, gl.GL_DONT_CARE, gl.GL_DONT_CARE, 0, None, True)
    gl.glEnable(_DEBUG_OUTPUT)
    gl.glEnable(_DEBUG_OUTPUT_SYNCHRONOUS)
