"""A Renderer inside your own GLFW loop. The light follows the mouse; Escape quits."""

import glfw

import es_lighting as es

glfw.init()
glfw.window_hint(glfw.CLIENT_API, glfw.OPENGL_ES_API)
glfw.window_hint(glfw.CONTEXT_CREATION_API, glfw.EGL_CONTEXT_API)
glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
window = glfw.create_window(640, 480, "My own loop", None, None)
glfw.make_context_current(window)
glfw.set_input_mode(window, glfw.STICKY_KEYS, True)

scene = es.load_scene("ball")
with es.Renderer(context="current") as renderer:
    while not (glfw.window_should_close(window) or glfw.get_key(window, glfw.KEY_ESCAPE)):
        (x, y), (width, height) = glfw.get_cursor_pos(window), glfw.get_window_size(window)
        scene.lights[0].position = (8 * x / max(width, 1) - 4, 4 - 8 * y / max(height, 1), 3)
        renderer.draw(scene, size=glfw.get_framebuffer_size(window))
        glfw.swap_buffers(window)
        glfw.poll_events()
glfw.terminate()
