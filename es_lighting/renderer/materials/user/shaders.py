"""A material's own shaders: reads each pair, and binds whichever inputs it declares."""

from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from es_lighting.errors import InputError
from es_lighting.files import SHADERS
from es_lighting.formats.models.outside import is_sharing
from es_lighting.formats.scenes.references import finder
from es_lighting.formats.shaders import read_pair
from es_lighting.gles.programs import CompileError, Program
from es_lighting.renderer.frame import ProgramText, shared
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.materials.binding import (
    Binding,
    Request,
    Requests,
    requests_of,
    resolve_inputs,
    takes_packed_inputs,
)
from es_lighting.renderer.materials.context import FrameContext, Link, VariantKey
from es_lighting.renderer.materials.inputs import INPUTS, SYNONYMS, canonical_name
from es_lighting.renderer.materials.light_inputs import input_named
from es_lighting.renderer.materials.material_inputs import MaterialInputs
from es_lighting.renderer.materials.user import checks
from es_lighting.renderer.materials.user.declarations import declaration_for
from es_lighting.renderer.materials.user.legacy import LegacyInputs, is_legacy
from es_lighting.renderer.materials.user.packed_lights import LightSlots
from es_lighting.renderer.materials.variant import STAGES
from es_lighting.scene.model import Part
from es_lighting.scene.tables import as_table, quote, suggest
from es_lighting.scene.types import Light, Material
from es_lighting.scene.values import Stage

_INHERITED = ("ambient", "diffuse", "specular", "emission", "shininess", "roughness", "metallic")


class UserShaders:
    def __init__(self, place: str, inputs: MaterialInputs, part: Part, key: VariantKey) -> None:
        """`place` is the material's, in the scene file."""
        self._place, self._inputs, self._part, self._key = place, inputs, part, key
        self._material = material = inputs.material
        self._texts: dict[Stage, ProgramText] = {}
        self._bindings: dict[Stage, Binding] = {}
        self._programs: list[Program] = []
        self._notices: dict[object, list[str]] = {}  # by what they are about
        self._checked_lights: list[Light] | None = None
        self.taken: set[str] = set()  # the inputs that the shaders take, by the table's names
        for name, own in material.inputs.items():
            if not input_named(own := canonical_name(own)):
                raise InputError(
                    f"{place}.inputs.{name}: nothing supplies {quote(own)}. "
                    + suggest(own, (*INPUTS, *SYNONYMS))
                )

    @property
    def notices(self) -> list[str]:
        return [f"{self._place}: {text}" for texts in self._notices.values() for text in texts]

    @cached_property
    def is_copy(self) -> bool:
        """Whether they were exported from the built-in shaders, as their packed inputs show."""
        for stage in self._stages:
            with suppress(InputError):  # an unfinished pair matters only once it is drawn
                text = self._text(stage)
                if is_legacy(text) or takes_packed_inputs(map(self._meaning, text.words)):
                    return True
        return False

    def takes(self, key: str) -> bool:
        """Whether that key of the material reaches the shaders."""
        return key in checks.material_keys(self.taken)

    def binding(self, frequency: Frequency) -> Binding | None:
        """None where a copy was made of the other shading alone, so the built-in shaders draw."""
        stage: Stage = "per-vertex" if frequency == "per-vertex" else "per-fragment"
        if stage not in self._stages:
            if self.is_copy:
                return None
            self._notices["pair"] = [f"there is no {stage} pair, so the other one draws."]
            (stage,) = self._stages
        if stage not in self._bindings:
            self._bindings[stage], self._checked_lights = self._resolve(stage), None
        return self._bindings[stage]

    def check_lights(self, lights: list[Light]) -> None:
        """Refuses a scene that lacks the light they need, and names settings they cannot take."""
        if lights is not self._checked_lights and self._programs and not self.is_copy:
            checks.check_has_light(self._programs, self.taken, lights)
            self._notices["settings"] = checks.unreachable_settings(
                self.taken, self._key.render, lights, self._material
            )
        self._checked_lights = lights

    @property
    def _stages(self) -> tuple[Stage, ...]:
        shaders = self._material.shaders
        return tuple(shaders) if isinstance(shaders, dict) else STAGES

    def _text(self, stage: Stage) -> ProgramText:
        if stage not in self._texts:
            notices: list[str] = []
            pair = read_pair(*self._files(stage), notices.append)
            self._texts[stage] = shared(pair, lambda: ProgramText(*pair))
            self._notices[stage] = notices
        return self._texts[stage]

    def _files(self, stage: Stage) -> tuple[Path, Path]:
        shaders = self._material.shaders
        if not isinstance(shaders, dict):
            stem = f"{shaders}.{stage}"
            return SHADERS / "book" / f"{stem}.vert", SHADERS / "book" / f"{stem}.frag"
        find, place = finder(Path.cwd()), f"{self._place}.shaders"
        vertex, fragment = shaders[stage]
        return Path(find(vertex, place)), Path(find(fragment, place))

    def _meaning(self, name: str) -> str:
        return canonical_name(self._material.inputs.get(name, name))

    def _linked(self, stage: Stage, link: Link) -> Program:
        text = self._text(stage)
        try:
            program = link(text)
        except CompileError as error:
            if cure := declaration_for(error, text, self._material.inputs):
                raise InputError(f"{error}\n    {cure}") from error
            raise
        if program.es30_error:
            if is_sharing():  # a browser, or whoever gets the files, may have only ES 3.0
                raise InputError(program.es30_error)
            place = program.es30_error.partition("\n")[0].partition(": ")[0]
            self._notices[stage] = [
                f"desktop GLSL is compiled as 310 es, at highp. ES 3.0 and WebGL 2 stop at {place}."
            ]
        return program

    def _resolve(self, stage: Stage) -> Binding:
        text, key = self._text(stage), self._key
        inputs = self._inputs if self.is_copy else self._with_parts_own()
        legacy = LegacyInputs(text, stage, inputs) if is_legacy(text) else None
        requests = requests_of(text.words)
        if key.link:
            self._programs.append(program := self._linked(stage, key.link))
            requests = self._requests(program, legacy)
            self._notices["inputs", stage] = notices = checks.check_supplied(
                program, requests, self._material, self._place, is_copy=self.is_copy
            )
            if not self._part.name:
                notices += checks.check_maps(program, requests, inputs, self._place)
        self.taken |= {own for request in requests.values() for own in request.inputs}
        binding = resolve_inputs(
            text, requests, inputs, has_packed_inputs=self.is_copy, one_object=key.one_object
        )
        binding.uniforms |= legacy.uniforms if legacy else {}
        slots = LightSlots(text, self._place) if self.is_copy else None
        binding.overrides = partial(self._overrides, requests, slots, legacy)
        return binding

    def _requests(self, program: Program, legacy: LegacyInputs | None) -> Requests:
        """For each of its active inputs that is not given a value outright."""
        requests, renamed = {}, legacy.renamed if legacy else {}
        given = self._material.uniforms.keys() | (legacy.uniforms if legacy else ())
        for name in (*program.attributes, *program.uniforms):
            if name not in given:
                own, uniform = renamed.get(name) or self._meaning(name), program.uniforms.get(name)
                is_synonym = own != name and name not in renamed | self._material.inputs
                if is_synonym and uniform and uniform.type.glsl not in INPUTS[own].types:
                    own = name
                elements: tuple[str, ...] = (own,)
                if uniform and uniform.is_array and own.startswith("uLight") and own in INPUTS:
                    elements = tuple(f"{own}[{at}]" for at in range(uniform.length))
                requests[name] = Request(elements, uniform.type.glsl if uniform else "")
        return requests

    def _overrides(
        self,
        requests: Requests,
        slots: LightSlots | None,
        legacy: LegacyInputs | None,
        context: FrameContext,
    ) -> dict[str, Any]:
        uniforms: dict[str, Any] = {}
        if slots:
            lights, self._notices["lights"] = slots.filled(context)
            uniforms = {n: lights[own] for n, ((own, *_), _) in requests.items() if own in lights}
            if legacy:
                packed = lights.get("uPackedLightColors", context.lights.colors)
                uniforms |= legacy.light_colors(packed)
        return uniforms | self._material.uniforms

    def _with_parts_own(self) -> MaterialInputs:
        """On a model, each part keeps the colours and maps that the material does not set."""
        part, inputs, given = self._part, self._inputs, as_table(self._material)
        whole: Material = replace(part.material, **{k: given[k] for k in _INHERITED if k in given})
        pictures = part.maps | inputs.pictures
        return MaterialInputs(whole, pictures, part.mesh, inputs.mesh_origin, self._key, "phong")
