# mypy: ignore-errors
"""Draws the scene in frame.json with OpenGL ES 3.0. README.md gives the layout of the files.

In the window, the arrow keys move a light, Tab takes the next light, Space changes the shading,
and Esc closes it.
"""

import argparse
import ctypes
import json
import math
import os
import re
import signal
import sys
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from PIL import Image
from pyglm import glm

# PyOpenGL reads this when it is first imported. Its default, GLX, fails on ES-only boards.
os.environ["PYOPENGL_PLATFORM"] = "egl"

from OpenGL import EGL
from OpenGL import GLES3 as gl

FOLDER = Path(__file__).resolve().parent
FRAME = json.loads((FOLDER / "frame.json").read_text(encoding="utf-8"))


# Each frame: the shadow maps, and then the picture.


def draw_frame(canvas, shading, seconds):
    values = camera_values(canvas.size) | {"uTime": seconds}
    for index, light in enumerate(FRAME["lights"]):
        values[f"uPackedLightPosition[{index}]"] = light["position"]
        values[f"uPackedLightDirection[{index}]"] = light["direction"]
        if "shadow_layer" in light:
            for name, value in draw_shadow_map(light).items():
                values[f"{name}[{index}]"] = value
    if FRAME["block"]:
        fill_light_block(values)
    begin_pass(canvas.drawn, canvas.size)
    for each in FRAME["draws"][shading]:
        own = object_values(each, values) if "model" in each else {}
        draw(each, FRAME["uniforms"], values | own)
    canvas.resolve()


def begin_pass(framebuffer, size):
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
    gl.glViewport(0, 0, *size)
    gl.glDisable(gl.GL_DITHER)
    gl.glColorMask(True, True, True, True)  # the masks hold for clearing too
    gl.glDepthMask(True)
    gl.glClearColor(*FRAME["background"], 1)
    gl.glClear(gl.GL_COLOR_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT)


def draw(entry, shared_uniforms, values):
    program, active = load_program(entry["program"])
    gl.glUseProgram(program)
    set_state(entry["state"])
    uniforms = shared_uniforms | entry["uniforms"]
    for unit, (sampler, index) in enumerate(entry["textures"].items()):
        gl.glActiveTexture(gl.GL_TEXTURE0 + unit)
        gl.glBindTexture(*load_texture(index))
        uniforms[sampler] = [unit]
    for name in active.keys() & uniforms.keys():
        set_uniform(*active[name], numbers(uniforms[name], values))
    gl.glBindVertexArray(load_mesh(entry["mesh"], program))
    indices = FRAME["meshes"][entry["mesh"]]["indices"]
    kind, offset = constant(indices["type"]), ctypes.c_void_p(indices["offset"])
    gl.glDrawElementsInstanced(gl.GL_TRIANGLES, indices["count"], kind, offset, entry["instances"])


def set_state(state):
    for capability, is_on in (
        (gl.GL_DEPTH_TEST, state["depth_test"]),
        (gl.GL_CULL_FACE, state["cull"]),
        (gl.GL_BLEND, state["blend"]),
        (gl.GL_POLYGON_OFFSET_FILL, state["depth_offset"]),
    ):
        (gl.glEnable if is_on else gl.glDisable)(capability)
    gl.glDepthMask(state["depth_write"])
    gl.glColorMask(*(channel in state["write"] for channel in "rgba"))
    gl.glCullFace(gl.GL_FRONT if state["cull"] == "front" else gl.GL_BACK)
    gl.glFrontFace(gl.GL_CW if state["clockwise"] else gl.GL_CCW)
    gl.glBlendFunc(gl.GL_ONE, gl.GL_ONE_MINUS_SRC_ALPHA)  # the colours are premultiplied
    gl.glPolygonOffset(state["depth_offset"], 4)


def fill_light_block(values):
    """Many lights go in a std140 uniform block, which pads each vec3 to four floats."""
    parts = [part for name in FRAME["block"] for part in FRAME["uniforms"][name]]
    rows = np.pad(numbers(parts, values).reshape(-1, 3), [(0, 0), (0, 1)]).astype(np.float32)
    gl.glBindBufferBase(gl.GL_UNIFORM_BUFFER, 0, light_block())
    gl.glBufferData(gl.GL_UNIFORM_BUFFER, rows.nbytes, rows, gl.GL_DYNAMIC_DRAW)


# The uniforms that follow the camera and the lights.


def numbers(parts, values):
    """A uniform in frame.json lists numbers, and names of `values`. Matrices go by columns."""
    arrays = (np.ravel(values[part], "F") if isinstance(part, str) else [part] for part in parts)
    return np.concatenate([[], *arrays])


def camera_axes():
    camera = FRAME["camera"]
    forward = glm.normalize(glm.dvec3(camera["target"]) - glm.dvec3(camera["position"]))
    right = glm.normalize(glm.cross(forward, glm.dvec3(camera["up"])))
    return right, glm.cross(right, forward), forward


def camera_values(size):
    camera, aspect = FRAME["camera"], size[0] / size[1]
    eye, depths = glm.dvec3(camera["position"]), (camera["near"], camera["far"])
    _, up, forward = camera_axes()
    view = look_along(eye, forward, up)
    if "fov" in camera:
        projection = glm.dmat4(glm.perspective(math.radians(camera["fov"]), aspect, *depths))
    else:
        half = camera["ortho_height"] / 2
        projection = glm.dmat4(glm.ortho(-half * aspect, half * aspect, -half, half, *depths))
        eye -= forward * camera["setback"]  # from far enough back, V is the same everywhere
    matrices = {"uVMatrix": view, "uPMatrix": projection, "uVPMatrix": projection * view}
    return matrices | {"uCamera": eye, "uResolution": size}


def object_values(entry, shared):
    model, offset = glm.dmat4(*entry["model"]), glm.dvec3(entry.get("offset", 0))
    view, centre = glm.translate(shared["uVMatrix"], -offset), glm.dvec3(model[3])
    values = {
        "uVMatrix": view,
        "uMVMatrix": view * model,
        "uMVPMatrix": shared["uPMatrix"] * view * model,
        "uCamera": shared["uCamera"] + offset,
    }
    for index, light in enumerate(FRAME["lights"]):
        position, direction = glm.dvec3(light["position"]) + offset, glm.dvec3(light["direction"])
        if light["type"] == "directional":
            position = centre - direction * FRAME["sun_distance"]
        to_light = (position - centre) / (glm.distance(position, centre) or 1)
        values[f"uLightLocation[{index}]"] = values[f"light.position[{index}]"] = position
        values[f"uLightDirection[{index}]"] = to_light
        values[f"light.direction[{index}]"] = -to_light if light["type"] == "point" else direction
    return values


def look_along(eye, forward, up=None):
    if up is None:
        up = glm.dvec3(0, 1, 0) if abs(forward.y) < 0.999 else glm.dvec3(0, 0, 1)
    return glm.translate(glm.lookAt(glm.dvec3(0), forward, up), -eye)


def move_light(light, steps_right, steps_up):
    """Across the picture. A directional light has no position, so it turns instead."""
    right, up, _ = camera_axes()
    if light["type"] == "directional":
        turn = glm.angleAxis(math.radians(5), up * steps_right - right * steps_up)
        light["direction"] = list(glm.normalize(glm.dquat(turn) * glm.dvec3(light["direction"])))
    else:
        move = (right * steps_right + up * steps_up) * FRAME["step"]
        light["position"] = list(glm.dvec3(light["position"]) + move)


# Shadows. A light's view is fitted to the objects, so that its map is as sharp as it can be.


def draw_shadow_map(light):
    """Draws the light's one layer, or six for a cube. Returns the uniforms that read them."""
    shadows, first = FRAME["shadows"], light["shadow_layer"]
    side = FRAME["textures"][shadows["texture"]]["size"][0]
    zoom = 1 - 2 * shadows["border_texels"] / side  # so that the filter never leaves the map
    fit = fit_orthographic if light["type"] == "directional" else fit_perspective
    layers, half_width, cube = fit(light, shadows, zoom)
    for layer, matrix in enumerate(layers, first):
        begin_pass(shadow_framebuffer(layer), (side, side))
        for each in shadows["draws"]:
            draw(each, {"uVPMatrix": ["uVPMatrix"]}, {"uVPMatrix": matrix})
    if cube:
        matrix = glm.translate(glm.dmat4(), -glm.dvec3(light["position"]))
    else:  # from clip space to the map's 0 to 1
        matrix = glm.scale(glm.translate(glm.dmat4(), glm.dvec3(0.5)), glm.dvec3(0.5)) * layers[0]
    layout = (first, 2 * half_width / side, 1 / side, bool(cube))
    return {"uShadowMatrix": matrix, "uShadowMap": layout, "uShadowCube": cube or (0, 0, 0, 0)}


def fit_orthographic(light, shadows, zoom):
    scene = shadows["scene"]
    view = look_along(glm.dvec3(scene["centre"]), glm.dvec3(light["direction"]))
    across, (centres, half_sizes, radii) = np.array(view)[:2, :3], shadowed_objects()
    centres = (centres - scene["centre"]) @ across.T
    extents = np.minimum(half_sizes @ abs(across).T, radii[:, None])
    low, high = (centres - extents).min(axis=0), (centres + extents).max(axis=0)
    half = max((high - low).max() / 2, 1e-3 * scene["radius"]) / zoom
    (x, y), depth = (low + high) / 2, 1.01 * scene["radius"]
    projection = glm.dmat4(glm.ortho(x - half, x + half, y - half, y + half, -depth, depth))
    return [projection * view], half, None


def fit_perspective(light, shadows, zoom):
    scene, region, position = shadows["scene"], shadows["region"], np.array(light["position"])
    far = 1.01 * (math.dist(position, scene["centre"]) + scene["radius"])
    gap = np.linalg.norm(np.maximum(abs(position - scene["centre"]) - scene["half_size"], 0))
    farthest = math.dist(position, region["centre"]) + region["radius"]
    near = max(
        gap / 2, farthest / shadows["max_caster_depth_ratio"], far / shadows["max_depth_ratio"]
    )
    aim, half_angle = bounding_cone(position, region["centre"] - position)
    if light["type"] == "spot" and math.radians(light["outer_angle"]) < half_angle:
        aim, half_angle = light["direction"], max(math.radians(light["outer_angle"]), 1e-3)
    if half_angle > math.radians(shadows["max_half_angle"]):
        return fit_cube(glm.dvec3(*position), near, far, zoom)
    half = math.tan(half_angle) / zoom
    projection = glm.dmat4(glm.perspective(2 * math.atan(half), 1, near, far))
    return [projection * look_along(glm.dvec3(*position), glm.dvec3(*aim))], half, None


def bounding_cone(apex, axis):
    """The unit axis and the half-angle of a cone that holds every object."""
    centres, _, radii = shadowed_objects()
    distances = np.linalg.norm(centres - apex, axis=1)
    if (distances <= radii).any() or not axis.any():
        return axis, math.pi
    axis = axis / np.linalg.norm(axis)
    off_axis = np.arccos(np.clip((centres - apex) @ axis / distances, -1, 1))
    return axis, (off_axis + np.arcsin(radii / distances)).max()


def fit_cube(position, near, far, zoom):
    """Faces in the order +X, -X, +Y, -Y, +Z, -Z. Depth is offset + slope / distance."""
    offset, slope = far / (far - near), -far * near / (far - near)
    faces = []
    for axis, sign in product(range(3), (1, -1)):
        face = np.zeros((4, 4))
        face[0, (axis + 1) % 3] = face[1, (axis + 2) % 3] = zoom
        face[2, axis], face[2, 3], face[3, axis] = sign * (2 * offset - 1), 2 * slope, sign
        faces.append(glm.translate(glm.dmat4(*face.ravel("F")), -position))
    return faces, 1, (zoom / 2, offset, slope, 0)


@cache
def shadowed_objects():
    objects = FRAME["shadows"]["objects"]
    return [np.array([each[key] for each in objects]) for key in ("centre", "half_size", "radius")]


# GL objects. Each is made once, when it is first needed.


def constant(name):
    return getattr(gl, f"GL_{name}")


@cache
def load_program(index):
    """The program, and the location, type and length of each of its uniforms."""
    program, files = gl.glCreateProgram(), FRAME["programs"][index]
    for stage, file in files.items():
        shader = gl.glCreateShader(constant(f"{stage.upper()}_SHADER"))
        gl.glShaderSource(shader, (FOLDER / file).read_text(encoding="utf-8-sig"))
        gl.glCompileShader(shader)
        if not gl.glGetShaderiv(shader, gl.GL_COMPILE_STATUS):
            sys.exit(f"{file}: {decoded(gl.glGetShaderInfoLog(shader))}")
        gl.glAttachShader(program, shader)
    gl.glLinkProgram(program)
    if not gl.glGetProgramiv(program, gl.GL_LINK_STATUS):
        sys.exit(f"{' and '.join(files.values())}: {decoded(gl.glGetProgramInfoLog(program))}")
    active = {}
    for at in range(gl.glGetProgramiv(program, gl.GL_ACTIVE_UNIFORMS)):
        name, length, kind = gl.glGetActiveUniform(program, at)
        if (location := gl.glGetUniformLocation(program, decoded(name))) >= 0:  # not in a block
            active[decoded(name).removesuffix("[0]")] = location, int(kind), int(length)
    return program, active


def decoded(text):
    return text if isinstance(text, str) else bytes(text).split(b"\0")[0].decode(errors="replace")


def set_uniform(location, kind, length, data):
    function, size, dtype, transpose = uniform_types().get(kind, uniform_types()[gl.GL_INT])
    getattr(gl, function)(location, min(len(data) // size, length), *transpose, data.astype(dtype))


@cache
def uniform_types():
    """How each type is set. Samplers are not listed: they are set as ints are."""
    types, scalars = {}, {"FLOAT": "f", "INT": "i", "BOOL": "i", "UNSIGNED_INT": "ui"}
    for (scalar, suffix), size in product(scalars.items(), (1, 2, 3, 4)):
        kind = constant(f"{scalar}_VEC{size}" if size > 1 else scalar)
        types[kind] = f"glUniform{size}{suffix}v", size, f"{suffix[0]}4", ()
    for columns, rows in product((2, 3, 4), repeat=2):
        shape = f"{columns}" if columns == rows else f"{columns}x{rows}"
        kind = constant(f"FLOAT_MAT{shape}")
        types[kind] = f"glUniformMatrix{shape}fv", columns * rows, "f4", (False,)
    return types


@cache
def load_buffer(file, target):
    data, buffer = np.fromfile(FOLDER / file, np.uint8), gl.glGenBuffers(1)
    gl.glBindBuffer(target, buffer)
    gl.glBufferData(target, data.nbytes, data, gl.GL_STATIC_DRAW)
    return buffer


@cache
def light_block():
    return gl.glGenBuffers(1)


@cache
def load_mesh(index, program):
    mesh, vertex_array = FRAME["meshes"][index], gl.glGenVertexArrays(1)
    gl.glBindVertexArray(vertex_array)
    for name, each in mesh["attributes"].items():
        if (location := gl.glGetAttribLocation(program, name)) >= 0:
            gl.glBindBuffer(gl.GL_ARRAY_BUFFER, load_buffer(each["file"], gl.GL_ARRAY_BUFFER))
            layout = each["size"], gl.GL_FLOAT, False, each["stride"]
            gl.glVertexAttribPointer(location, *layout, ctypes.c_void_p(each["offset"]))
            gl.glVertexAttribDivisor(location, each["divisor"])
            gl.glEnableVertexAttribArray(location)
    target = gl.GL_ELEMENT_ARRAY_BUFFER
    gl.glBindBuffer(target, load_buffer(mesh["indices"]["file"], target))
    return vertex_array


@cache
def load_texture(index):
    entry, texture = FRAME["textures"][index], gl.glGenTextures(1)
    target, storage = constant(entry["target"]), constant(entry["format"])
    gl.glBindTexture(target, texture)
    for name, value in entry["parameters"].items():
        gl.glTexParameteri(target, constant(f"TEXTURE_{name}"), constant(value))
    if storage == gl.GL_DEPTH_COMPONENT24:
        gl.glTexStorage3D(target, 1, storage, *entry["size"])
    elif storage == gl.GL_RGBA16F:
        upload_half_floats(entry, target)
    else:
        upload_picture(entry, target, storage)
    return target, texture


def upload_picture(entry, target, storage):
    picture = Image.open(FOLDER / entry["file"]).convert("RGBA")
    picture.thumbnail([int(gl.glGetIntegerv(gl.GL_MAX_TEXTURE_SIZE))] * 2)
    pixels = np.ascontiguousarray(np.asarray(picture)[::-1])  # GL takes the bottom row first
    gl.glTexImage2D(target, 0, storage, *picture.size, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixels)
    if entry["levels"] > 1:
        gl.glGenerateMipmap(target)


def upload_half_floats(entry, target):
    gl.glTexStorage2D(target, entry["levels"], gl.GL_RGBA16F, *entry["size"])
    is_cube = target == gl.GL_TEXTURE_CUBE_MAP
    faces = [gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X + at for at in range(6)] if is_cube else [target]
    rest = np.fromfile(FOLDER / entry["file"], np.float16)
    for level, face in product(range(entry["levels"]), faces):
        width, height = (max(side >> level, 1) for side in entry["size"])
        pixels, rest = np.split(rest, [4 * width * height])
        gl.glTexSubImage2D(face, level, 0, 0, width, height, gl.GL_RGBA, gl.GL_HALF_FLOAT, pixels)


@cache
def shadow_framebuffer(layer):
    framebuffer, (_, maps) = gl.glGenFramebuffers(1), load_texture(FRAME["shadows"]["texture"])
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
    gl.glFramebufferTextureLayer(gl.GL_FRAMEBUFFER, gl.GL_DEPTH_ATTACHMENT, maps, 0, layer)
    return framebuffer


class Canvas:
    """A multisampled framebuffer to draw into, and a plain one that it is resolved to."""

    def __init__(self):
        self.size = None
        self.drawn, self.resolved = gl.glGenFramebuffers(2)
        self.renderbuffers = gl.glGenRenderbuffers(3)

    def resize(self, size):
        if max(size) > (largest := gl.glGetIntegerv(gl.GL_MAX_RENDERBUFFER_SIZE)):
            sys.exit(f"This GPU draws {largest} pixels a side at most. Lower frame.json's size.")
        self.size, target = size, gl.GL_RENDERBUFFER
        samples = min(FRAME["samples"], gl.glGetIntegerv(gl.GL_MAX_SAMPLES))
        samples = samples if samples > 1 else 0
        color, depth, plain = self.renderbuffers
        for framebuffer, attachment, renderbuffer, storage, count in (
            (self.drawn, gl.GL_COLOR_ATTACHMENT0, color, gl.GL_RGBA8, samples),
            (self.drawn, gl.GL_DEPTH_ATTACHMENT, depth, gl.GL_DEPTH_COMPONENT24, samples),
            (self.resolved, gl.GL_COLOR_ATTACHMENT0, plain, gl.GL_RGBA8, 0),
        ):
            gl.glBindRenderbuffer(target, renderbuffer)
            gl.glRenderbufferStorageMultisample(target, count, storage, *size)
            gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
            gl.glFramebufferRenderbuffer(gl.GL_FRAMEBUFFER, attachment, target, renderbuffer)

    def resolve(self):
        self.blit(self.drawn, self.resolved)

    def blit(self, source, destination):
        whole = (0, 0, *self.size)
        gl.glColorMask(True, True, True, True)
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, source)
        gl.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, destination)
        gl.glBlitFramebuffer(*whole, *whole, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)


# A picture, with no display.


def headless_displays():
    """Mesa's surfaceless platform, then each GPU, and then whatever the driver has."""
    from OpenGL.EGL.EXT import device_base, platform_base, platform_device

    offered = EGL.eglQueryString(EGL.EGL_NO_DISPLAY, EGL.EGL_EXTENSIONS) or b""
    is_mesa, get_display = (
        b"platform_surfaceless" in offered,
        platform_base.eglGetPlatformDisplayEXT,
    )
    if is_mesa:
        yield get_display(0x31DD, EGL.EGL_DEFAULT_DISPLAY, None)  # EGL_PLATFORM_SURFACELESS_MESA
    if b"platform_device" in offered and not os.environ.get("LIBGL_ALWAYS_SOFTWARE"):
        for device in device_base.egl_get_devices():
            yield get_display(platform_device.EGL_PLATFORM_DEVICE_EXT, device, None)
    if not is_mesa:
        yield EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY)


def make_headless_context():
    """On a GPU if one answers, and otherwise in software."""
    config_wanted = [EGL.EGL_RENDERABLE_TYPE, EGL.EGL_OPENGL_ES3_BIT, EGL.EGL_SURFACE_TYPE, 0]
    context_wanted = [EGL.EGL_CONTEXT_CLIENT_VERSION, 3]
    in_software = []
    for display in headless_displays():
        config, count = (EGL.EGLConfig * 1)(), EGL.EGLint()
        try:
            EGL.eglInitialize(display, None, None)
            EGL.eglChooseConfig(display, [*config_wanted, EGL.EGL_NONE], config, 1, count)
            if not count.value:
                continue
            context = EGL.eglCreateContext(
                display, config[0], EGL.EGL_NO_CONTEXT, [*context_wanted, EGL.EGL_NONE]
            )
            current = display, EGL.EGL_NO_SURFACE, EGL.EGL_NO_SURFACE, context
            EGL.eglMakeCurrent(*current)
        except EGL.EGLError:
            continue
        if not re.search(b"llvmpipe|softpipe|SwiftShader", gl.glGetString(gl.GL_RENDERER)):
            return
        in_software.append(current)
    if not in_software:
        sys.exit("No EGL driver offers OpenGL ES 3.0. To use Mesa's, set LIBGL_ALWAYS_SOFTWARE=1.")
    EGL.eglMakeCurrent(*in_software[0])


def save_picture(path, shading):
    make_headless_context()
    canvas, (width, height) = Canvas(), FRAME["size"]
    canvas.resize((width, height))
    draw_frame(canvas, shading, FRAME["time"])
    pixels = np.empty((height, width, 4), np.uint8)
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, canvas.resolved)
    gl.glReadPixels(0, 0, width, height, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixels)
    try:
        Image.fromarray(pixels[::-1, :, :3]).save(path)
    except (OSError, ValueError) as error:
        sys.exit(f"{path}: {error}")


# A window.


def run_window(shading):
    variant = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "x11"
    os.environ.setdefault("PYGLFW_LIBRARY_VARIANT", variant)
    import glfw

    glfw.ERROR_REPORTING = "ignore"
    window = None
    if glfw.init():
        glfw.window_hint(glfw.CLIENT_API, glfw.OPENGL_ES_API)
        glfw.window_hint(glfw.CONTEXT_CREATION_API, glfw.EGL_CONTEXT_API)
        glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
        glfw.window_hint(glfw.ALPHA_BITS, 0)  # or the desktop could show through
        window = glfw.create_window(*FRAME["size"], FRAME["title"], None, None)
    if not window:
        sys.exit(f"There is no window ({decoded(glfw.get_error()[1] or '')}). -o FILE needs none.")
    glfw.make_context_current(window)
    glfw.swap_interval(1)
    lights, moved, shadings = FRAME["lights"], FRAME["moved_light"], list(FRAME["draws"])
    arrows = {
        glfw.KEY_LEFT: (-1, 0),
        glfw.KEY_RIGHT: (1, 0),
        glfw.KEY_DOWN: (0, -1),
        glfw.KEY_UP: (0, 1),
    }

    def on_key(window, key, scancode, action, modifiers):
        nonlocal moved, shading
        if action == glfw.RELEASE:
            return
        if key in arrows and lights:
            move_light(lights[moved], *arrows[key])
        elif key == glfw.KEY_TAB and lights:
            moved = (moved + 1) % len(lights)
        elif key == glfw.KEY_SPACE:
            shading = shadings[(shadings.index(shading) + 1) % len(shadings)]
        elif key == glfw.KEY_ESCAPE:
            glfw.set_window_should_close(window, True)

    glfw.set_key_callback(window, on_key)
    print(__doc__.partition("\n\n")[2].strip(), *FRAME["frozen"], sep="\n", flush=True)
    canvas, shown_title = Canvas(), None
    while not glfw.window_should_close(window):
        light = f", light {moved}" if len(lights) > 1 else ""
        if (title := f"{FRAME['title']}: {shading}{light}") != shown_title:
            glfw.set_window_title(window, shown_title := title)
        if all(size := glfw.get_framebuffer_size(window)):  # a minimised window has none
            if size != canvas.size:
                canvas.resize(size)
            draw_frame(canvas, shading, FRAME["time"] + glfw.get_time())
            canvas.blit(canvas.resolved, 0)
            glfw.swap_buffers(window)
        (glfw.poll_events if FRAME["animated"] else glfw.wait_events)()
    glfw.terminate()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shading", choices=FRAME["draws"], default=FRAME["shading"])
    parser.add_argument("-o", "--output", metavar="FILE", help="write a picture, with no window")
    args = parser.parse_args()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler would wait for an event
    if args.output:
        save_picture(args.output, args.shading)
    else:
        run_window(args.shading)


if __name__ == "__main__":
    main()
