"""Materials drawn by stand-alone shaders, which get whichever inputs they declare."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, cast

import numpy as np
from msgspec.structs import replace

from es_lighting.errors import InputError
from es_lighting.files import SHADERS
from es_lighting.formats.scenes.references import finder
from es_lighting.formats.shaders import code_of, read_pair
from es_lighting.gles.passes import DrawState
from es_lighting.gles.programs import Program, Uniform
from es_lighting.renderer.frame import Draw, ProgramText, Supplied, TextureData, shared
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.materials.custom import names
from es_lighting.renderer.materials.custom.unsupplied import unsupplied
from es_lighting.renderer.materials.custom.values import FrameValues, keys_of_lights
from es_lighting.renderer.materials.maps import map_of
from es_lighting.renderer.materials.technique import FrameContext, Technique, VariantKey
from es_lighting.renderer.world.instances import Instances
from es_lighting.scene import limits
from es_lighting.scene.idle_keys import REACH_OWN_SHADERS
from es_lighting.scene.materials import colors_of
from es_lighting.scene.model import Part
from es_lighting.scene.picture import Bitmap, Picture
from es_lighting.scene.tables import as_table, quote, suggest
from es_lighting.scene.types import MAPS, Light, Material, RenderSettings, Scene
from es_lighting.scene.values import Stage, Vec3

(_USUAL_LIGHT,) = Scene().lights  # the default one, whose colours nobody chose
_COLORS = ("ambient", "diffuse", "specular", "emission", "shininess")


class CustomTechnique(Technique):
    is_users = True

    def __init__(
        self,
        name: str | None,
        material: Material,
        maps: dict[str, Picture],
        part: Part,
        state: DrawState,
        style: VariantKey,
    ) -> None:
        self._place, self._material, self._style = f"materials.{name or part.name}", material, style
        self.state, self._is_model = state, bool(part.name)
        self._maps = part.maps | maps
        said = as_table(material)
        whole = replace(part.material, **{key: said[key] for key in _COLORS if key in said})
        colors, (low, high) = colors_of(whole, self._maps), part.mesh.box
        self._constants: dict[str, Any] = {
            **{f"material.{key}": value for key, value in vars(colors).items()},
            "material.shininess": whole.shininess,
            "objectColor": colors.diffuse,
            "uR": float((high - low).max() / 2),
        }
        self._texts: dict[Stage, ProgramText] = {}
        self._wanted: dict[Stage, dict[str, str]] = {}  # our name for each of the shaders'
        self._programs: dict[Stage, Program] = {}
        self._textures: dict[str, TextureData] = {}
        self._checked_lights: list[Light] | None = None
        for theirs, ours in material.inputs.items():
            if (
                ours := names.SYNONYMS.get(ours, ours)
            ) not in names.ATTRIBUTES and not names.types_of(ours):
                known = (*names.ATTRIBUTES, *names.UNIFORMS, *names.SYNONYMS)
                raise InputError(
                    f"{self._place}.inputs.{theirs}: nothing supplies {quote(ours)}. "
                    + suggest(ours, known)
                )

    def draws(
        self, way: Frequency, instances: Instances, setting: FrameContext
    ) -> tuple[Draw, ...]:
        stage = cast(Stage, way)  # `auto` leaves these per fragment
        text, wanted = self._text(stage), self._wanted[stage]
        vertices = instances.named(tuple(p for p in wanted.items() if p[1] in names.ATTRIBUTES))
        textures = {n: self._texture(ours) for n, ours in wanted.items() if ours in names.MAP_OF}
        state = self.state._replace(write="rgb")  # opaque, whatever alpha the shader writes
        in_frame, draws = FrameValues(setting), []
        for record in instances.records:
            values = in_frame.of(wanted.values(), record) | self._constants
            uniforms = {name: values[ours] for name, ours in wanted.items() if ours in values}
            uniforms |= self._material.uniforms
            supplied = Supplied(values["uMMatrix"].T, wanted)
            draws.append(Draw(text, vertices, 1, state, uniforms, textures, supplied=supplied))
        return tuple(draws)

    def tangent_uv_set(self, way: Frequency) -> int | None:
        self._text(stage := cast(Stage, way))
        return 0 if "aTangent" in self._wanted[stage].values() else None

    @property
    def inputs(self) -> set[str]:
        used = {name for program in self._programs.values() for name in program.uniforms}
        return set(map(self._ours, used - self._material.uniforms.keys()))

    def check(
        self, link: Callable[[ProgramText], Program], settings: RenderSettings, lights: list[Light]
    ) -> None:
        for stage in self._texts.keys() - self._programs.keys():
            self._check_inputs(program := link(self._texts[stage]))
            self._programs[stage], self._checked_lights = program, None
            self._wanted[stage] = self._supplied([*program.attributes, *program.uniforms])
        if lights is not self._checked_lights:
            self._check_against(settings, lights)
            self._checked_lights = lights

    def _ours(self, name: str) -> str:
        name = self._material.inputs.get(name, name)
        return names.SYNONYMS.get(name, name)

    def _supplied(self, theirs: Iterable[str]) -> dict[str, str]:
        pairs = ((name, self._ours(name)) for name in theirs if name not in self._material.uniforms)
        return {n: ours for n, ours in pairs if ours in names.ATTRIBUTES or names.types_of(ours)}

    def _text(self, stage: Stage) -> ProgramText:
        if stage not in self._texts:
            pair = read_pair(*pair_of(self._material, self._place, stage), self._say)
            self._texts[stage] = text = shared(pair, lambda: ProgramText(*pair))
            self._wanted[stage] = self._supplied([*_named_in(text), *self._material.inputs])
            if isinstance(shaders := self._material.shaders, dict) and stage not in shaders:
                self._say(f"there is no {stage} pair, so the other one draws.")
        return self._texts[stage]

    def _texture(self, ours: str) -> TextureData:
        """The map; or with none, one pixel that stands for it."""
        if ours not in self._textures:
            neutral = {"sNormalMap": (0.5, 0.5, 1.0), "sEmissionMap": (0.0, 0.0, 0.0)}
            color = self._constants.get(ours) or neutral.get(ours, (1.0, 1.0, 1.0))
            picture = self._maps.get(names.MAP_OF[ours]) or _one_pixel(color)
            self._textures[ours] = map_of(picture, self._style.largest_texture)
        return self._textures[ours]

    def _check_against(self, settings: RenderSettings, lights: list[Light]) -> None:
        """Refuse a scene that lacks what the shaders need; name settings that they cannot take."""
        inputs = self.inputs
        for program in () if lights else self._programs.values():
            for name in inputs.intersection(("uLightLocation", "uLightDirection")):
                place = program.place_of(name)
                raise InputError(f"{place}\n    Nothing supplies {name}. Give the scene a light.")
        reached = keys_of_lights(inputs, lights)
        own = {
            k for name in inputs if not names.light_of(name) for k in names.keys_brought_by(name)
        }
        tables = [
            ("render.", settings, set[str]()),
            *(
                (f"lights.{at}.", light, reached.get(at, set()))
                for at, light in enumerate(lights)
                if at in (0, *reached) and light != replace(_USUAL_LIGHT, position=light.position)
            ),
            ("", self._material, own),
        ]
        lost = [
            prefix + key
            for prefix, table, brought in tables
            for key in as_table(table)
            if key not in REACH_OWN_SHADERS | brought
        ]
        if left := [at for at in range(1, len(lights)) if at not in reached]:
            every = len(left) == len(lights) - 1
            lost += ["lights after the first"] if every else [f"lights.{at}" for at in left]
        if lost:
            self._say(f"these settings cannot reach its own shaders: {', '.join(lost)}.")

    def _check_inputs(self, program: Program) -> None:
        own = {n: v for n, v in self._material.uniforms.items() if n in program.uniforms}
        if program.blocks:
            raise InputError(
                f"{program.sources[0][0].file}: nothing supplies this pair's uniform block. "
                "Declare its members as plain uniforms."
            )
        missing = [name for name in program.attributes if self._ours(name) not in names.ATTRIBUTES]
        missing += [
            name
            for name, uniform in program.uniforms.items()
            if (uniform.type.is_sampler if name in own else not names.types_of(self._ours(name)))
        ]
        if missing:
            raise unsupplied(program, missing, self._material, self._place)
        for name, uniform in program.uniforms.items():
            if name in own:
                self._check_value(name, own[name], uniform)
            else:
                self._check_supplied(program, name)
        if unused := [name for name in self._material.uniforms if name not in own]:
            self._say(f"{program.sources[0][0].file} and its twin do not use {', '.join(unused)}.")

    def _check_supplied(self, program: Program, name: str) -> None:
        ours, uniform = self._ours(name), program.uniforms[name]
        if uniform.type.glsl not in (types := names.types_of(ours)) or uniform.length > 1:
            raise InputError(f"{program.place_of(name)}\n    Declare {name} as {types[0]}.")
        key = names.MAP_OF.get(ours) if types == ("sampler2D",) else None
        if key in MAPS and key not in self._maps and not self._is_model:
            if ours == "sTexture":
                cure = f"Give {self._place} a {key}."
                raise InputError(f"{program.place_of(name)}\n    Nothing supplies {name}. {cure}")
            self._say(f"there is no {key}, so {name} is one plain colour.")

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
                f"{self._place}.uniforms.{name}: the shader declares it as {kind.glsl}. "
                f"Give {wanted} {sort}{'s' * (wanted > 1)}."
            )

    def _say(self, message: str) -> None:
        self._style.say(f"{self._place}: {message}")


def pair_of(material: Material, place: str, stage: Stage) -> tuple[Path, Path]:
    """The vertex and fragment shader for a stage; the other stage's if it has none."""
    shaders = material.shaders
    if not isinstance(shaders, dict):
        stem = f"{shaders}.{stage}"
        return SHADERS / "book" / f"{stem}.vert", SHADERS / "book" / f"{stem}.frag"
    find = finder(Path.cwd())
    vertex, fragment = shaders.get(stage) or next(iter(shaders.values()))
    place += ".shaders"
    return Path(find(vertex, place)), Path(find(fragment, place))


def _named_in(text: ProgramText) -> Iterator[str]:
    """All the supplied names that it may have. Only a linker knows for certain."""
    code = code_of(text.vertex + text.fragment)
    words = set(re.findall(r"\w+", code))
    for name in (*names.ATTRIBUTES, *names.SYNONYMS, *names.UNIFORMS):
        if words.issuperset(re.findall(r"[A-Za-z]\w*", name)):
            count = _length_of_point_lights(code) if "[0]" in name else 1
            yield from (name.replace("[0]", f"[{at}]") for at in range(count))


def _length_of_point_lights(code: str) -> int:
    lengths = [
        number
        for word in re.findall(r"\buniform\s+\w+\s+pointLights\s*\[\s*(\w+)\s*\]", code)
        for number in re.findall(rf"\b{word}\b\s*=?\s*(\d{{1,3}})\s*(?:;|$)", code, re.M) or [word]
    ]
    is_plain = lengths and all(map(str.isdecimal, lengths))
    return min(max(map(int, lengths)), 999) if is_plain else limits.LIGHTS


def _one_pixel(color: Vec3) -> Picture:
    levels = np.clip([[[*color, 1]]], 0, 1) * 255
    return Picture("one pixel", Bitmap(levels.round().astype(np.uint8)))
