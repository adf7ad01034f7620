"""A program for the window tests: draws a flat colour, and prints each event and its state.

A blue square of 16 pixels marks the top left corner. Alpha is left at 0, which must not show.
F toggles full screen, A toggles drawing without pause, and Escape quits.
"""

import sys

from es_lighting.device.driver import choose_driver
from es_lighting.device.windows.events import Key, Redraw
from es_lighting.device.windows.window import Window
from es_lighting.errors import Error
from es_lighting.gles.api import gl


def draw(window):
    gl.glViewport(0, 0, *window.framebuffer_size)
    gl.glClearColor(0, 1, 0, 0)
    gl.glClear(gl.GL_COLOR_BUFFER_BIT)
    gl.glEnable(gl.GL_SCISSOR_TEST)
    gl.glScissor(0, window.framebuffer_size[1] - 16, 16, 16)
    gl.glClearColor(0, 0, 1, 0)
    gl.glClear(gl.GL_COLOR_BUFFER_BIT)
    gl.glDisable(gl.GL_SCISSOR_TEST)
    window.swap()


def report(window):
    animating, state = False, None
    while not window.should_close:
        events = window.events(0 if animating and not window.minimized else 600)
        if Key("escape", True) in events:
            return
        if Key("f", True) in events:
            window.toggle_fullscreen()
        animating ^= Key("a", True) in events
        if (animating or Redraw() in events) and not window.minimized:
            draw(window)
            if not animating:
                print("drew", window.framebuffer_size, flush=True)
        for event in events:
            print(event, flush=True)
        if state != (state := (window.framebuffer_size, window.scale, window.minimized)):
            print("{} size={} scale={} minimized={}".format(window.system, *state), flush=True)


if __name__ == "__main__":
    try:
        choose_driver(*sys.argv[1:], debug=True)
        with Window("test", (320, 200)) as opened:
            print(opened.context.device.renderer, flush=True)
            report(opened)
    except Error as error:
        print(f"{error} unset={getattr(error, 'unset', None)}", file=sys.stderr)
        sys.exit(error.exit_status)
    except KeyboardInterrupt:
        sys.exit(130)
