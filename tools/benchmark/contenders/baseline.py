"""A plain tutorial port on raw PyOpenGL: textured cubes under six lights, one draw each.

Only the context, the framebuffer and the scene's data come from es-lighting.
"""

import ctypes
import math
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from pyglm import glm

import es_lighting as es
from es_lighting.gles.api import gl  # OpenGL.GLES3's own functions, with error checks off
from es_lighting.gles.framebuffers import Canvas
from es_lighting.meshes.shapes import make_shape
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.renderer import picture_of
from es_lighting.scene.lights import attenuation_of, pose_of
from tools.benchmark.contenders.protocol import read_job, serve
from tools.benchmark.scenes import SCENES, SIZE, animation, moving_light


class Tutorial:
    def __init__(self, scene: es.Scene) -> None:
        self._scene = scene
        program = _link()
        self._location = cache(lambda name: gl.glGetUniformLocation(program, name))
        self._vertices = _upload_cube()
        material = scene.materials[scene.objects[0].material]
        maps = {"sDiffuse": material.diffuse_map, "sSpecular": material.specular_map}
        for unit, (sampler, file) in enumerate(maps.items()):
            _upload_texture(unit, file)
            gl.glUniform1i(self._location(sampler), unit)
        gl.glUniform1f(self._location("uShininess"), material.shininess)

        slots = {
            "directional": ["uDirectional"],
            "point": [f"uPoints[{number}]" for number in range(4)],
            "spot": ["uSpot"],
        }
        for light in scene.lights:
            self._set_light(slot := slots[light.type].pop(0), light)
            if light is moving_light(scene):
                self._moving = slot, light
        gl.glViewport(0, 0, *SIZE)
        gl.glEnable(gl.GL_DEPTH_TEST)
        gl.glClearColor(*scene.render.background, 1.0)

    def draw(self) -> None:
        camera = self._scene.camera
        gl.glClear(gl.GL_COLOR_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT)
        self._set_light(*self._moving)
        gl.glUniform3f(self._location("uEye"), *camera.position)
        self._set_matrix("uView", glm.lookAt(camera.position, camera.target, camera.up))
        self._set_matrix(
            "uProjection",
            glm.perspective(math.radians(camera.fov), SIZE[0] / SIZE[1], camera.near, camera.far),
        )
        for obj in self._scene.objects:
            model = glm.translate(obj.position)
            if rotation := obj.rotation:
                model = glm.rotate(model, math.radians(rotation.degrees), rotation.axis)
            self._set_matrix("uModel", glm.scale(model, obj.scale))
            gl.glDrawArrays(gl.GL_TRIANGLES, 0, self._vertices)

    def _set_matrix(self, name: str, matrix: glm.mat4) -> None:
        gl.glUniformMatrix4fv(self._location(name), 1, False, glm.value_ptr(matrix))

    def _set_light(self, slot: str, light: es.Light) -> None:
        position, direction = pose_of(light, self._scene.camera)
        vectors = {"position": position, "direction": direction}
        vectors["attenuation"] = attenuation_of(light)
        for term in ("ambient", "diffuse", "specular"):
            vectors[term] = glm.vec3(getattr(light, term)) * light.color
        for name, vector in vectors.items():
            gl.glUniform3f(self._location(f"{slot}.{name}"), *vector)
        if light.type == "spot":
            for name, angle in (("cosInner", light.inner_angle), ("cosOuter", light.outer_angle)):
                gl.glUniform1f(self._location(f"{slot}.{name}"), math.cos(math.radians(angle)))


def _link() -> int:
    program = gl.glCreateProgram()
    for suffix, stage in ((".vert", gl.GL_VERTEX_SHADER), (".frag", gl.GL_FRAGMENT_SHADER)):
        shader = gl.glCreateShader(stage)
        gl.glShaderSource(shader, Path(__file__).with_suffix(suffix).read_text())
        gl.glCompileShader(shader)
        gl.glAttachShader(program, shader)
    gl.glLinkProgram(program)
    if not gl.glGetProgramiv(program, gl.GL_LINK_STATUS):
        raise RuntimeError(gl.glGetProgramInfoLog(program))
    gl.glUseProgram(program)
    return program


def _upload_cube() -> int:
    """Binds a cube without indices, and gives its number of vertices."""
    cube = make_shape("cube", 1)
    vertices = np.hstack([cube.positions, cube.normals, cube.uvs])[cube.triangles.ravel()]
    gl.glBindVertexArray(gl.glGenVertexArrays(1))
    gl.glBindBuffer(gl.GL_ARRAY_BUFFER, gl.glGenBuffers(1))
    gl.glBufferData(gl.GL_ARRAY_BUFFER, vertices.nbytes, vertices, gl.GL_STATIC_DRAW)
    for location, (width, offset) in enumerate(((3, 0), (3, 12), (2, 24))):
        gl.glEnableVertexAttribArray(location)
        gl.glVertexAttribPointer(
            location, width, gl.GL_FLOAT, False, vertices.strides[0], ctypes.c_void_p(offset)
        )
    return len(vertices)


def _upload_texture(unit: int, file: str) -> None:
    picture = Image.open(file).convert("RGBA").transpose(Image.Transpose.FLIP_TOP_BOTTOM)
    target, rgba = gl.GL_TEXTURE_2D, gl.GL_RGBA
    gl.glActiveTexture(gl.GL_TEXTURE0 + unit)
    gl.glBindTexture(target, gl.glGenTextures(1))
    gl.glTexImage2D(target, 0, rgba, *picture.size, 0, rgba, gl.GL_UNSIGNED_BYTE, picture.tobytes())
    gl.glGenerateMipmap(target)
    gl.glTexParameteri(target, gl.GL_TEXTURE_MIN_FILTER, gl.GL_LINEAR_MIPMAP_LINEAR)


def main(job: dict[str, Any]) -> None:
    scene = SCENES[job["scene"]]()
    move = animation(scene)
    with headless_resources() as resources:
        canvas = Canvas(resources, SIZE)  # stays bound
        tutorial = Tutorial(scene)

        def draw(frame: int) -> None:
            move(frame)
            tutorial.draw()
            gl.glFinish()

        def picture(frame: int) -> Image.Image:
            draw(frame)
            resources.context.check()
            return picture_of(canvas)

        serve(draw, picture)


if __name__ == "__main__":
    main(read_job())
