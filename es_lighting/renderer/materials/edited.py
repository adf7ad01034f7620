"""Materials drawn by copies of the entry shaders, which get the same inputs as the originals."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.shaders import read_pair
from es_lighting.formats.text import read_text
from es_lighting.gles.passes import DrawState
from es_lighting.gles.programs import Program
from es_lighting.renderer.frame import Draw, ProgramText, Supplied, shared
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.glsl import Switches
from es_lighting.renderer.materials.custom.technique import pair_of
from es_lighting.renderer.materials.standard import StandardTechnique, program_of
from es_lighting.renderer.materials.technique import FrameContext, VariantKey
from es_lighting.renderer.materials.variant import STAGES, Variant
from es_lighting.renderer.world.instances import Instances
from es_lighting.scene import limits
from es_lighting.scene.materials import alpha_of
from es_lighting.scene.types import Light, Material, RenderSettings
from es_lighting.source import text_of

_MADE_FOR = "// es-lighting made this for:"
_IMPLIED = re.compile(r"SMOOTHEST|TURNED|PER_\w+|\w+_(LOOP|FROM)")

Copies = dict[Frequency, ProgramText]


def made_for(switches: Switches) -> str:
    """The line by which a vertex shader is known as a copy."""
    return " ".join((_MADE_FOR, *_features(switches)))


def copies_of(material: Material, place: str) -> Copies:
    """Empty if the material's shaders are stand-alone ones."""
    copies: Copies = {}
    for stage in material.shaders if isinstance(material.shaders, dict) else ():
        vertex, fragment = pair_of(material, place, stage)
        if _MADE_FOR in read_text(vertex, limit=limits.SHADER_FILE_BYTES):
            pair = read_pair(vertex, fragment)
            copies[stage] = shared(pair, partial(ProgramText, *pair))
    return copies


class EditedTechnique(StandardTechnique):
    """Where a copy no longer suits the scene, the original draws."""

    is_users = True

    def __init__(
        self,
        variant: Variant,
        state: DrawState,
        material: Material,
        place: str,
        copies: Copies,
        style: VariantKey,
    ) -> None:
        super().__init__(variant, state, alpha_of(material))
        self._place, self._own = place, material.uniforms
        self._unchecked: Copies = {}
        self._drawn: set[Frequency] = set()
        self._keeps_time = False
        for stage in (each for each in STAGES if each in copies):
            said = text_of(copies[stage].vertex).partition(_MADE_FOR)[2].partition("\n")[0]
            if style.render.bounces or said.split() != _features(variant.switches[stage]):
                style.say(
                    f"{place}: its shaders were made for other lights, objects, maps or settings, "
                    "so the built-in ones draw. Undo that change, or run `shaders -o` for new ones."
                )
            else:
                self._programs[stage] = self._unchecked[stage] = copies[stage]

    def draws(
        self, way: Frequency, instances: Instances, setting: FrameContext
    ) -> tuple[Draw, ...]:
        self._drawn.add(way)
        draws = super().draws(way, instances, setting)
        own = {"uTime": setting.seconds, **self._own}
        if not any(draw.program.words & own.keys() for draw in draws):
            return draws
        timed = Supplied(np.eye(4), dict.fromkeys({"uTime"} - self._own.keys(), "uTime"))
        return tuple(replace(d, uniforms={**d.uniforms, **own}, supplied=timed) for d in draws)

    def prewarm(self, way: Frequency) -> set[ProgramText]:
        return set()

    @property
    def inputs(self) -> set[str]:
        return {"uTime"} if self._keeps_time else set()

    def check(
        self, link: Callable[[ProgramText], Program], settings: RenderSettings, lights: list[Light]
    ) -> None:
        for way in self._drawn & self._unchecked.keys():
            program = link(self._unchecked[way])
            original = program_of(way, {**self.variant.switches[way], "TURNED": True})
            supplied = {*original.words, *self._own, "uTime"}
            for name in (*program.attributes, *program.uniforms):
                if name not in supplied:
                    raise InputError(
                        f"{program.place_of(name)}\n    Nothing supplies {name}. Make it a const, "
                        f"or give {self._place} uniforms = {{ {name} = ... }}."
                    )
            self._keeps_time |= "uTime" in program.uniforms
            del self._unchecked[way]


def _features(switches: Switches) -> list[str]:
    return [
        name if value is True else f"{name}={value}"
        for name, value in sorted(switches.items())
        if value and not _IMPLIED.fullmatch(name)
    ]
