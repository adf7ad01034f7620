"""The open scene, and what the user has chosen and switched off in it."""

import copy
from dataclasses import dataclass, field
from pathlib import Path

from msgspec.structs import replace

from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.renderer.builder import FrameBuilder
from es_lighting.renderer.materials.light_inputs import keys_of_lights
from es_lighting.renderer.renderer import DEFAULT_SIZE
from es_lighting.scene.framing import best_direction, framed_aspect, positioned
from es_lighting.scene.model import Model, Part
from es_lighting.scene.placement import Bounds
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.types import Camera, Light, Scene, Table
from es_lighting.scene.values import Vec3, triple
from es_lighting.viewer.state.slider import Slider

TERMS = ("ambient", "diffuse", "specular")


@dataclass
class Session:
    scene: Scene
    source: SceneSource | None  # None for a scene that came from Python
    original: Scene  # as it was loaded
    pose: ScenePose  # of the last picture
    bounds: Bounds  # all through the clips that play
    files: set[Path]  # whose saving reloads it
    start: list[tuple[Table, Table]]  # each of the scene's tables, and a copy from when it opened
    framing: Camera  # what `fit` gives a position to
    paused: bool = False
    pin: Vec3 | None = None  # the point that is explained, in the world
    prepared: object = None  # keeps what was decoded for the first picture, until that is drawn
    light: int = 0
    sliders: list[Slider] = field(default_factory=list)
    chosen_label: str = ""  # of the selected slider, remembered while that is not offered
    lights_off: set[int] = field(default_factory=set)
    switched_off: set[str] = field(default_factory=set)  # of TERMS, "shadows" and "normal maps"
    last_bounces: int = 0  # the count that the bounces key restores; 0 if there never were any
    bounced_alone: bool = False
    # Once the window has placed the camera, the scene's own `near` and `far` may no longer suit.
    fits_clip_planes: bool = False
    hold_aspect: float = DEFAULT_SIZE[0] / DEFAULT_SIZE[1]  # a pane shows all that this shape does
    fitted: tuple[Vec3 | None, Vec3] | None = None  # the position and target that `fit` last gave
    # Known once the scene has been drawn:
    custom_inputs: set[str] = field(default_factory=set)  # uniforms that stand-alone shaders use
    uses_builtin_shaders: bool = True
    # Whose shaders take a shininess: the materials of these objects, and these of models' own.
    adjustable_objects: list[int] = field(default_factory=list)
    adjustable_parts: dict[str, Part] = field(default_factory=dict)  # by their materials' names
    models: dict[int, Model] = field(default_factory=dict)  # by object, if it has clips or cameras
    has_users_shaders: bool = False
    has_normal_maps: bool = False
    triangles: list[float] = field(default_factory=list)  # of each shape or model, at detail 1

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

    @property
    def has_time(self) -> bool:
        """Whether the picture changes with the scene's time."""
        return bool(self.pose.duration) or "uTime" in self.custom_inputs

    @property
    def has_timeline(self) -> bool:
        return self.has_time or any(model.clips for model in self.models.values())

    @property
    def is_playing(self) -> bool:
        return self.has_time and not self.paused

    @property
    def slider(self) -> int:
        labels = [slider.label for slider in self.sliders]
        return labels.index(self.chosen_label) if self.chosen_label in labels else 0

    def choose_slider(self, index: int) -> None:
        self.chosen_label = self.sliders[index % len(self.sliders)].label

    def has(self, what: str) -> bool:
        """Whether there is any of something that can be switched off."""
        lights, render = self.scene.lights, self.scene.render
        if what == "shadows":
            return any(light.shadows for light in lights)
        if what not in TERMS:
            return self.has_normal_maps
        if what == "specular" and render.specular_model == "none":
            return False
        everywhere = render.ambient if what == "ambient" else 0.0
        return any(any(triple(c)) for c in (everywhere, *(getattr(at, what) for at in lights)))

    def reaches_shaders(self, what: str) -> bool:
        """Whether switching it would show. A user's shaders get a term only if they declare it."""
        if self.uses_builtin_shaders:
            return True
        return any(
            what in keys for keys in keys_of_lights(self.custom_inputs, self.scene.lights).values()
        )

    def update_from(self, builder: FrameBuilder) -> None:
        batches = builder.batches
        variants = [batch.variant for batch in batches.all if batch.variant]
        self.pose, self.custom_inputs = batches.pose, builder.custom_inputs
        self.bounds = self.bounds if self.pose.duration else batches.bounds
        self.uses_builtin_shaders, self.prepared = bool(variants), None
        adjustable = [
            batch
            for batch in batches.all
            if batch.variant or (batch.technique.user and batch.technique.user.takes("shininess"))
        ]
        names = {batch.key.material for batch in adjustable} - {None}
        self.adjustable_objects = [
            at for at, obj in enumerate(self.pose.objects) if obj.material in names
        ]
        self.adjustable_parts = {
            batch.part.name: batch.part
            for batch in adjustable
            if batch.key.material is None and batch.part.name
        }
        self.models = {
            at: model
            for at, (model, _) in enumerate(self.pose.geometries)
            if isinstance(model, Model) and (model.clips or model.cameras)
        }
        self.has_users_shaders = builder.has_users_shaders
        self.triangles = [e.triangles / e.detail**2 for e in self.pose.geometries if e.source]
        self.has_normal_maps = "normal maps" in self.switched_off or any(
            "normal_map" in variant.maps.pictures for variant in variants
        )

    @property
    def is_fitted(self) -> bool:
        """Whether the camera is still where `fit` put it."""
        return self.fitted == (self.scene.camera.position, self.scene.camera.target)

    def fit(self, aspect: float) -> None:
        """Give a position to a camera that had none, for panes of this shape."""
        wanted, camera = self.framing, self.scene.camera
        self.hold_aspect, self.fits_clip_planes = framed_aspect(wanted, aspect), True
        placed = positioned(replace(wanted, fov=camera.fov), self.bounds, self.hold_aspect)
        camera.position, camera.target = self.fitted = placed.position, placed.target

    def frame_anew(self) -> None:
        """Leave the camera's place, and any parent, for one that shows the whole scene."""
        if self.framing.position is not None:
            self.framing = Camera(direction=best_direction(Camera().up, self.bounds))
        assign(self.scene.camera, self.framing)
        self.fit(self.hold_aspect)

    def as_shown(self) -> Scene:
        """For saving. A camera that still frames the scene goes on doing so."""
        scene = copy.copy(self.switched(self.scene))
        if self.is_fitted:
            scene.camera = replace(self.framing, ortho_height=scene.camera.ortho_height)
        elif scene.camera.direction is not None:
            scene.camera = replace(scene.camera, direction=None)
        return scene

    def identity(self) -> tuple[int, ...]:
        """Changes when a camera, light or material that sliders refer to has been replaced."""
        scene = self.scene
        return (
            id(scene.camera),
            len(scene.objects),
            *map(id, (*scene.lights, *scene.materials.values())),
        )

    def switched(self, scene: Scene) -> Scene:
        """`scene` without what is switched off. Colours are zeroed, so no shader is recompiled."""
        scene, off = copy.copy(scene), self.switched_off
        if self.fits_clip_planes:
            defaults = Camera()
            scene.camera = replace(scene.camera, near=defaults.near, far=defaults.far)
        if not (self.lights_off or off):
            return scene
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


def assign(table: Table, values: Table) -> None:
    """Change a table in place, because the caller of `view` may hold on to it."""
    for key in values.__struct_fields__:
        if getattr(table, key) is not getattr(values, key):
            setattr(table, key, getattr(values, key))
