"""The open scene, and what the user has chosen and switched off in it."""

import copy
from dataclasses import dataclass, field
from pathlib import Path

from msgspec.structs import replace

from es_lighting.formats.scenes.storage import SceneSource, bounds_of
from es_lighting.renderer.builder import FrameBuilder
from es_lighting.scene.framing import framed, with_fitted_depth
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Light, Scene
from es_lighting.viewer.state.navigation import refit
from es_lighting.viewer.state.slider import Slider

TERMS = ("ambient", "diffuse", "specular")


@dataclass
class Session:
    scene: Scene
    source: SceneSource | None  # None for a scene that came from Python
    original: Scene  # as it was loaded
    bounds: Bounds
    files: set[Path]  # whose saving reloads it
    light: int = 0
    slider: int = 0
    sliders: list[Slider] = field(default_factory=list)
    lights_off: set[int] = field(default_factory=set)
    switched_off: set[str] = field(default_factory=set)  # of TERMS, "shadows" and "normal maps"
    # Known once the scene has been drawn:
    custom_inputs: set[str] = field(default_factory=set)  # uniforms that stand-alone shaders use
    uses_general_shaders: bool = True
    has_normal_maps: bool = False
    triangles: list[float] = field(default_factory=list)  # of each object, over its detail squared

    @property
    def stem(self) -> str:
        return Path(self.source.name).stem if self.source else "scene"

    @property
    def title(self) -> str:
        return " ".join(self.scene.title.split()) or self.stem

    @property
    def chosen_light(self) -> Light | None:
        lights = self.scene.lights
        return lights[self.light] if self.light < len(lights) else None

    def has(self, what: str) -> bool:
        """Whether there is any of something that can be switched off."""
        if what == "shadows":
            return any(light.shadows for light in self.scene.lights)
        return what in TERMS or self.has_normal_maps

    def learn_from(self, builder: FrameBuilder) -> None:
        variants = [batch.variant for batch in builder.batches.all if batch.variant]
        self.bounds, self.custom_inputs = builder.batches.bounds, builder.custom_inputs
        self.uses_general_shaders = bool(variants)
        self.triangles = [each.triangles / each.detail**2 for each in builder.batches.geometries]
        self.has_normal_maps = "normal maps" in self.switched_off or any(
            "normal_map" in variant.maps.pictures for variant in variants
        )

    def follow(self, bounds: Bounds) -> None:
        """Objects have moved. If `near` and `far` were fitted to them, fit them again."""
        camera = self.scene.camera
        if camera.position is not None and (
            self.original.camera.position is None
            or camera == with_fitted_depth(camera, self.bounds)
        ):
            refit(camera, bounds)
        self.bounds = bounds

    def as_shown(self) -> Scene:
        """For saving. A camera that still frames the scene goes on doing so."""
        scene = copy.copy(self.switched(self.scene))
        if scene.camera == framed(self.original.camera, bounds_of(self.original)):
            scene.camera = self.original.camera
        return scene

    def outline(self) -> tuple[int, ...]:
        """Differs when the things that sliders hold on to have been replaced."""
        scene = self.scene
        return (
            id(scene.camera),
            len(scene.objects),
            *map(id, (*scene.lights, *scene.materials.values())),
        )

    def switched(self, scene: Scene) -> Scene:
        """`scene` less what is switched off. Terms and lights go dark, so nothing compiles."""
        if not (self.lights_off or self.switched_off):
            return scene
        scene, off = copy.copy(scene), self.switched_off
        dark: dict[str, object] = {term: 0.0 for term in TERMS if term in off}
        dark |= {"shadows": False} if "shadows" in off else {}
        scene.lights = [
            replace(light, **dark, color=0.0 if at in self.lights_off else light.color)
            for at, light in enumerate(scene.lights)
        ]
        if "ambient" in off:
            scene.render = replace(scene.render, ambient=0.0)
        if "normal maps" in off:
            scene.materials = {n: replace(m, normal_map=None) for n, m in scene.materials.items()}
        return scene
