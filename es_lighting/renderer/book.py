"""Materials drawn by stand-alone shaders, which get whichever inputs they declare."""

from typing import Any

import numpy as np
from msgspec.structs import replace

from es_lighting.errors import InputError
from es_lighting.files import stamp
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import RenderPass, State
from es_lighting.gles.programs import Program, Uniform
from es_lighting.meshes.mesh import Mesh
from es_lighting.renderer.book_sources import pair_of, read_pair
from es_lighting.renderer.meshes import Instances
from es_lighting.renderer.resources import Resources
from es_lighting.renderer.surfaces import Frame, Surface
from es_lighting.renderer.view import columns
from es_lighting.scene.idle_keys import REACH_OWN_SHADERS
from es_lighting.scene.lights import pose_of
from es_lighting.scene.picture import Picture
from es_lighting.scene.tables import as_table, suggest
from es_lighting.scene.types import Light, Material, RenderSettings, Scene
from es_lighting.scene.values import Stage

_ATTRIBUTES = ("aPosition", "aNormal", "aTexCoor", "aColor")
LIGHT_INPUTS = ("uLightLocation", "uLightDirection")
# What the renderer supplies, and the types that a shader may declare it as.
_SUPPLIED = {
    "uMVPMatrix": ("mat4",),
    "uMMatrix": ("mat4",),
    "uNormalMatrix": ("mat3", "mat4"),
    "uCamera": ("vec3",),
    "uTime": ("float",),
    "uR": ("float",),
    "sTexture": ("sampler2D",),
    **dict.fromkeys(LIGHT_INPUTS, ("vec3",)),
}
(_USUAL_LIGHT,) = Scene().lights  # the default one, whose colours nobody chose
_SUN_DISTANCE = 1e4  # in lengths of the view, where a shader wants a place for a directional light


class BookSurface(Surface):
    def __init__(
        self,
        owner: Owned,
        resources: Resources,
        name: str,
        material: Material,
        picture: Picture | None,
        mesh: Mesh,
    ) -> None:
        super().__init__(owner, resources)
        self._name, self._material = name, material
        self._textures = (resources.texture(self, picture),) if picture else ()
        low, high = mesh.box
        self._uniforms: dict[str, Any] = {"uR": float((high - low).max() / 2), "sTexture": 0}

    def _claim_program(self, stage: Stage) -> Program:
        pair = pair_of(self._material, self._name, stage)
        program = self._resources.shared.claim(
            self, (pair, *map(stamp, pair)), lambda owner: Program(owner, *read_pair(*pair))
        )
        self._check_inputs(program)
        if isinstance(shaders := self._material.shaders, dict) and stage not in shaders:
            self._say(f"there is no {stage} pair, so the other one draws.")
        return program

    def draw(
        self, into: RenderPass, stage: Stage, state: State, instances: Instances, frame: Frame
    ) -> None:
        program = self.program(stage)
        # The picture stays opaque whatever alpha the shader writes.
        into.use(program, state._replace(write="rgb"), self._textures)
        own = self._material.uniforms
        shared = {"uCamera": frame.view.eye, "uTime": frame.seconds}
        program.set(shared | self._uniforms | own)
        vertices = instances.prepare(program)
        wide = (
            "uNormalMatrix" in program.uniforms
            and program.uniforms["uNormalMatrix"].type.numbers > 9
        )
        for record in instances.records:
            model, normal = np.eye(4), np.eye(4)
            model[:3], normal[:3, :3] = record[:12].reshape(3, 4), record[12:].reshape(3, 3)
            to_clip = frame.view.matrix @ model
            model[:3, 3] += frame.view.anchor  # users' own uniforms are in the true world
            values = self._light_inputs(frame, model[:3, 3]) | {
                "uMMatrix": columns(model),
                "uMVPMatrix": columns(to_clip),
                "uNormalMatrix": columns(normal if wide else normal[:3, :3]),
            }
            program.set({name: value for name, value in values.items() if name not in own})
            vertices.draw()

    @property
    def inputs(self) -> set[str]:
        """The uniforms in use that are the renderer's to supply."""
        used = {name for program in self._programs.values() for name in program.uniforms}
        return used - self._material.uniforms.keys()

    def check_against(self, settings: RenderSettings, lights: list[Light]) -> None:
        """Refuse a scene that lacks what the shaders need; name settings that they cannot take."""
        for program in () if lights else self._programs.values():
            for name in self.inputs.intersection(LIGHT_INPUTS, program.uniforms):
                raise _unsupplied(program, name, "Give the scene a light.")
        chosen = [one for one in lights[:1] if one != replace(_USUAL_LIGHT, position=one.position)]
        tables = [("render.", settings), *(("lights.0.", light) for light in chosen)]
        lost = [
            prefix + key
            for prefix, table in (*tables, ("", self._material))
            for key in as_table(table)
            if key not in REACH_OWN_SHADERS
        ]
        lost += ["lights after the first"] * (len(lights) > 1)
        if lost:
            self._say(f"these settings cannot reach its own shaders: {', '.join(lost)}.")

    def _light_inputs(self, frame: Frame, centre: Any) -> dict[str, Any]:
        light, view = frame.first_light, frame.view
        if light is None:
            return {}
        position, direction = map(np.array, pose_of(light, view.camera))
        if light.type == "directional":
            location = centre - direction * _SUN_DISTANCE * view.camera.far
        else:
            location = position
        towards = location - centre
        return {
            "uLightLocation": location,
            "uLightDirection": towards / (np.linalg.norm(towards) or 1),
        }

    def _check_inputs(self, program: Program) -> None:
        own = self._material.uniforms
        for name in program.attributes:
            if name not in _ATTRIBUTES:
                raise _unsupplied(program, name, suggest(name, _ATTRIBUTES))
        if program.blocks:
            raise InputError(
                f"{program.sources[0][0].file}: nothing supplies this pair's uniform block. "
                "Declare its members as plain uniforms."
            )
        for name, uniform in program.uniforms.items():
            if uniform.type.glsl.startswith("sampler") and not (
                name == "sTexture" and self._textures
            ):
                raise _unsupplied(program, name, "A shader gets the diffuse_map, as sTexture.")
            if name in own:
                self._check_value(name, own[name], uniform)
            elif name not in _SUPPLIED:
                key = name if name.isidentifier() else f'"{name}"'
                cure = f"Add uniforms = {{ {key} = ... }} to materials.{self._name}"
                raise _unsupplied(program, name, f"{cure}, or use one of {', '.join(_SUPPLIED)}.")
            elif uniform.type.glsl not in _SUPPLIED[name] or uniform.length > 1:
                raise InputError(
                    f"{program.place_of(name)}\n    Declare {name} as {_SUPPLIED[name][0]}."
                )
        if unused := [name for name in own if name not in program.uniforms]:
            self._say(f"{program.sources[0][0].file} and its twin do not use {', '.join(unused)}.")
        if self._material.diffuse_map and "sTexture" not in program.uniforms:
            self._say("diffuse_map cannot reach its own shaders, which do not use sTexture.")

    def _check_value(self, name: str, value: Any, uniform: Uniform) -> None:
        kind, numbers = uniform.type, np.ravel(value)
        wanted = kind.numbers * uniform.length
        # A compiler may shorten an array to the part that is used.
        fits = numbers.size == wanted or (uniform.is_array and numbers.size > wanted)
        with np.errstate(all="ignore"):
            whole = kind.dtype is np.float32 or (numbers.astype(kind.dtype) == numbers).all()
        if not (fits and whole):
            sort = "number" if kind.dtype is np.float32 else "whole number"
            raise InputError(
                f"materials.{self._name}.uniforms.{name}: the shader declares it as {kind.glsl}. "
                f"Give {wanted} {sort}{'s' * (wanted > 1)}."
            )

    def _say(self, message: str) -> None:
        self._resources.say_once(f"materials.{self._name}: {message}")


def _unsupplied(program: Program, name: str, cure: str) -> InputError:
    return InputError(f"{program.place_of(name)}\n    Nothing supplies {name}. {cure}")
