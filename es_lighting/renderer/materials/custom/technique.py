"""Materials drawn by stand-alone shaders, which get whichever inputs they declare."""

from collections.abc import Callable
from typing import Any

import numpy as np
from msgspec.structs import replace

from es_lighting.errors import InputError
from es_lighting.files import stamp
from es_lighting.gles.passes import DrawState
from es_lighting.gles.programs import Program, Uniform
from es_lighting.meshes.mesh import Mesh
from es_lighting.renderer.frame import Draw, ProgramText, shared
from es_lighting.renderer.materials.custom.sources import pair_of, read_pair
from es_lighting.renderer.materials.maps import map_of
from es_lighting.renderer.materials.technique import Setting, Style, Technique
from es_lighting.renderer.world.instances import Instances, matrices_of
from es_lighting.renderer.world.view import columns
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


class CustomTechnique(Technique):
    def __init__(
        self,
        name: str,
        material: Material,
        maps: dict[str, Picture],
        mesh: Mesh,
        state: DrawState,
        style: Style,
    ) -> None:
        self._name, self._material, self._style = name, material, style
        self.state = state
        picture = maps.get("diffuse_map")
        self._textures = {"sTexture": map_of(picture, style.largest_texture)} if picture else {}
        low, high = mesh.box
        self._radius = float((high - low).max() / 2)
        self._texts: dict[Stage, ProgramText] = {}
        self._programs: dict[Stage, Program] = {}
        self._checked_lights: list[Light] | None = None

    def draws(self, stage: Stage, instances: Instances, setting: Setting) -> tuple[Draw, ...]:
        text, view = self._text(stage), setting.view
        vertices = instances.vertices(text)
        state = self.state._replace(write="rgb")  # opaque, whatever alpha the shader writes
        draws = []
        for record in instances.records:
            normal = np.eye(4)
            model, normal[:3, :3] = matrices_of(record)
            to_clip = view.matrix @ model
            model[:3, 3] += view.anchor  # users' own uniforms are in the true world
            values = self._light_inputs(setting, model[:3, 3]) | {
                "uCamera": view.eye,
                "uTime": setting.seconds,
                "uR": self._radius,
                "uMMatrix": columns(model),
                "uMVPMatrix": columns(to_clip),
                "uNormalMatrix": columns(normal),
            }
            uniforms = {name: value for name, value in values.items() if name in text.words}
            uniforms |= self._material.uniforms
            draws.append(Draw(text, vertices, 1, state, uniforms, self._textures))
        return tuple(draws)

    @property
    def inputs(self) -> set[str]:
        """The uniforms in use that are the renderer's to supply."""
        used = {name for program in self._programs.values() for name in program.uniforms}
        return used - self._material.uniforms.keys()

    def check(
        self, link: Callable[[ProgramText], Program], settings: RenderSettings, lights: list[Light]
    ) -> None:
        for stage in self._texts.keys() - self._programs.keys():
            self._check_inputs(program := link(self._texts[stage]))
            self._programs[stage], self._checked_lights = program, None
        if lights is not self._checked_lights:
            self._check_against(settings, lights)
            self._checked_lights = lights

    def _text(self, stage: Stage) -> ProgramText:
        if stage not in self._texts:
            pair = pair_of(self._material, self._name, stage)
            key = pair, *map(stamp, pair)
            self._texts[stage] = shared(key, lambda: ProgramText(*read_pair(*pair)))
            if isinstance(shaders := self._material.shaders, dict) and stage not in shaders:
                self._say(f"there is no {stage} pair, so the other one draws.")
        return self._texts[stage]

    def _check_against(self, settings: RenderSettings, lights: list[Light]) -> None:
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

    def _light_inputs(self, setting: Setting, centre: Any) -> dict[str, Any]:
        light, view = next(iter(setting.scene_lights), None), setting.view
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
        self._style.say(f"materials.{self._name}: {message}")


def _unsupplied(program: Program, name: str, cure: str) -> InputError:
    return InputError(f"{program.place_of(name)}\n    Nothing supplies {name}. {cure}")
