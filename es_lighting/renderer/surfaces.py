"""A material on the GPU: its programs, textures and uniforms."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import RenderPass, State
from es_lighting.gles.programs import Program
from es_lighting.gles.textures import Texture
from es_lighting.renderer.lighting import LightSet, with_whiteness
from es_lighting.renderer.look import GENERAL_PAIR, SRGB_PICTURES, Look, sampler_of
from es_lighting.renderer.maps import Map, root_mean_square
from es_lighting.renderer.meshes import Instances
from es_lighting.renderer.resources import Resources
from es_lighting.renderer.view import View
from es_lighting.scene.types import Light
from es_lighting.scene.values import Stage


@dataclass(frozen=True, eq=False)
class Frame:
    """What is the same for every draw of a picture."""

    view: View
    lights: LightSet
    uniforms: dict[str, Any]
    shadow_maps: tuple[Texture, ...]  # one, or none
    first_light: Light | None
    seconds: float
    most_bulge: float = 0.0


class Surface(Owned, ABC):
    look: Look | None = None  # only the general shaders have one

    def __init__(self, owner: Owned, resources: Resources) -> None:
        super().__init__(owner)
        self._resources = resources
        self._programs: dict[Stage, Program] = {}

    def program(self, stage: Stage) -> Program:
        """Compiled when first asked for."""
        if stage not in self._programs:
            self._programs[stage] = self._claim_program(stage)
        return self._programs[stage]

    def take_over_from(self, before: "Surface") -> None:
        """Close `before`, but first claim the programs it used, so that none is compiled again."""
        for stage in before._programs:
            self.program(stage)
        before.close()

    @abstractmethod
    def _claim_program(self, stage: Stage) -> Program: ...

    @abstractmethod
    def draw(
        self, into: RenderPass, stage: Stage, state: State, instances: Instances, frame: Frame
    ) -> None: ...

    def needs_tangents(self, stage: Stage) -> bool:
        return self.look is not None and "NORMAL_MAP" in self.look.switches[stage]


class GeneralSurface(Surface):
    look: Look

    def __init__(self, owner: Owned, resources: Resources, look: Look) -> None:
        super().__init__(owner, resources)
        self.look = look
        srgb = bool(look.switches["per-fragment"]["SRGB"])
        maps: dict[str, Map] = {}
        self._specular_in_alpha = False
        self._brightness: dict[str, float] = {}
        for key, picture in look.pictures.items():  # diffuse_map is first
            if key == "specular_map" and self._specular_in_alpha:
                self._brightness[key] = maps["diffuse_map"].passenger_brightness
                continue
            passenger = look.pictures.get("specular_map") if key == "diffuse_map" else None
            decoded, tiles = srgb and key in SRGB_PICTURES, key != "environment"
            maps[key] = resources.texture(self, picture, passenger, srgb=decoded, tiles=tiles)
            self._specular_in_alpha |= maps[key].has_passenger
            self._brightness[key] = maps[key].brightness
        self._textures = tuple(maps.values())
        samplers = [*map(sampler_of, maps), "sShadowMaps"]
        self._uniforms = look.uniforms | {name: unit for unit, name in enumerate(samplers)}
        self._lights: LightSet | None = None

    def strengths(self) -> tuple[float, float, float]:
        """How strongly a change in A, D and S shows in the picture."""
        switches, maps = self.look.switches["per-fragment"], self._brightness
        base = maps.get("diffuse_map", 1.0)
        shine = maps.get("specular_map", 1.0) * bool(switches["SPECULAR"])
        ambient, diffuse, specular = map(root_mean_square, self.look.colors)
        return base * ambient, base * diffuse, shine * specular

    def _claim_program(self, stage: Stage) -> Program:
        switches = self.look.switches[stage]
        if self._specular_in_alpha:
            switches = {**switches, "SPECULAR_MAP": False, "SPECULAR_IN_ALPHA": True}
        if switches["WHITE_LIGHTS"]:  # now, so that giving a light a colour compiles nothing
            self._resources.program(self, *GENERAL_PAIR, with_whiteness(switches, False))
        return self._resources.program(self, *GENERAL_PAIR, switches)

    def draw(
        self, into: RenderPass, stage: Stage, state: State, instances: Instances, frame: Frame
    ) -> None:
        program = self.program(stage)
        into.use(program, state, self._textures + frame.shadow_maps)
        if frame.lights is not self._lights:
            self._lights = frame.lights
            self._uniforms |= self.look.lighting(frame.lights)
        program.set(frame.uniforms)
        program.set(self._uniforms)
        if frame.shadow_maps:
            program.set({"uBulge": min(instances.bulge, frame.most_bulge)})
        instances.draw(program)
