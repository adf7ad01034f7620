"""A scene in, a frame out, redoing only what the scene's changes call for. No GL."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import is_not
from typing import TYPE_CHECKING, get_args

import numpy as np

from es_lighting.errors import InputError, notice
from es_lighting.gles.programs import Program
from es_lighting.gles.textures import Size
from es_lighting.renderer.batching.batches import Batch, Batches, Materials
from es_lighting.renderer.batching.render_list import RenderList, VisibleBatch
from es_lighting.renderer.frame import Draw, Frame, Pass, ProgramText
from es_lighting.renderer.materials.technique import FrameContext, Technique, VariantKey
from es_lighting.renderer.passes.gizmos import Gizmos
from es_lighting.renderer.passes.shadows import Shadows
from es_lighting.renderer.world.instances import object_uniforms
from es_lighting.renderer.world.lights import LightPacker, LightSet
from es_lighting.renderer.world.snapshot import Snapshot, is_turned
from es_lighting.renderer.world.view import View, view_of
from es_lighting.scene import limits
from es_lighting.scene.framing import (
    follows_bounds,
    has_default_light,
    place_default_light,
    why_unseen,
)
from es_lighting.scene.tables import quote, suggest
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading, if_set, triple

if TYPE_CHECKING:
    from es_lighting.renderer.auto.choosing import AutoShading
    from es_lighting.renderer.bounce.bounced_light import BouncedLight


@dataclass(frozen=True)
class Options:
    """How one picture is drawn, beyond what its scene says."""

    shading: Shading | None = None  # overrides the scene's and its objects' own
    hold_aspect: float | None = None  # widen until all that a picture of this shape shows is held
    seconds: float = 0.0  # uTime
    wireframe: bool = False
    shading_overlay: bool = False  # stripe each object by how it was shaded
    normal_maps: bool = True
    coverage: bool = False  # alpha 0 where no object shows, and no lamps
    cull: bool = True  # leave out the objects that are not in view
    any_pose: bool = False  # shaders that serve however an object is turned or stretched
    bounced_alone: bool = False
    blocking: bool = True  # wait for bounced light, rather than draw with what there is so far
    single_frame: bool = False  # no other frame will follow, so prepare for none


class FrameBuilder:
    """Follows one scene. After `build`, its attributes describe that frame."""

    view: View
    lights: LightSet
    batches: Batches
    visible: list[VisibleBatch]

    def __init__(
        self, largest_texture: int = limits.PICTURE_SIDE, say: Callable[[str], None] = notice
    ) -> None:
        self._largest_texture, self._say = largest_texture, say
        self.batches = Batches([], None)
        self._packer = LightPacker()
        self.shadows = Shadows()
        self._gizmos = Gizmos()
        self._view_inputs: tuple[object, ...] = ()
        self._origin = np.zeros(3)
        self._materials = Materials({}, {})
        self._custom: list[Technique] = []
        self._bouncing: BouncedLight | None = None  # kept at 0 bounces, for a slider's way back
        self._bounced_standby: tuple[object, tuple[Draw, ...]] = None, ()
        self.forget()

    @property
    def bounced_light(self) -> "BouncedLight | None":
        return self._bouncing if self._snapshot.render.bounces and self.batches.all else None

    @property
    def auto(self) -> "AutoShading | None":
        return self.render_list.auto

    def forget(self) -> None:
        """Take the scene afresh in the next frame, reading whichever of its files have changed."""
        self._snapshot = Snapshot()
        self._style: VariantKey | None = None
        self._styled: Batches | None = None

    def build(self, scene: Scene, size: Size, options: Options = Options()) -> Frame:
        check_shading(options.shading)
        self._follow(scene)
        settings = self._snapshot.render
        view = self._aim(scene, size, options.hold_aspect)
        mediump = settings.precision == "mediump"
        lights = self._packer.pack(self._snapshot.lights, view.camera, view.origin, mediump)
        self.lights = lights
        self._restyle(lights, options)
        self.visible = self.render_list.plan(
            view, lights, options.shading, settings.shading, options.cull
        )
        if self.batches.all and not self.visible:
            self._say(why_unseen(view.camera, self.batches.bounds))
        shadows = self.shadows.update(lights, self.batches, view.origin)
        setting = FrameContext(view, lights, shadows, self._snapshot.lights, options.seconds)
        self._setting = setting
        self._bounce(setting, options)
        uniforms = view.uniforms | lights.uniforms | shadows.uniforms
        if len(self._snapshot.objects) == 1:
            uniforms |= object_uniforms(self.batches.records(view.origin)[0], view)
        passes = *shadows.passes, Pass(self._draws(setting, options), uniforms, lights.block)
        prewarm = () if options.single_frame else self._prewarm(setting)
        return Frame(size, settings.samples, triple(settings.background), passes, prewarm)

    def check_linked(self, link: Callable[[ProgramText], Program]) -> None:
        """Only a linker knows which inputs a user's shader really needs."""
        for technique in self._custom:
            technique.check(link, self._snapshot.render, self._snapshot.lights)

    def draws_by_batch(self) -> dict[Batch, list[Draw]]:
        """Those of the last frame's lit objects."""
        draws: dict[Batch, list[Draw]] = {}
        for group in self.visible:
            draws.setdefault(group.batch, []).extend(group.draws(self._setting))
        return draws

    @property
    def has_users_shaders(self) -> bool:
        return bool(self._custom)

    @property
    def custom_inputs(self) -> set[str]:
        """What stand-alone shaders took from the renderer, by our names, once checked."""
        return {name for technique in self._custom for name in technique.inputs}

    def _follow(self, scene: Scene) -> None:
        changes = self._snapshot.update(scene)
        if changes.regroup:
            self.batches = Batches(self._snapshot.objects, self.batches)
        elif changes.moved:
            self.batches.move(self._snapshot.objects, changes.moved, changes.poses)

    def _aim(self, scene: Scene, size: Size, hold_aspect: float | None) -> View:
        camera = self._snapshot.camera
        version = self.batches.version if follows_bounds(camera) else None
        inputs = (camera, if_set(camera.near), if_set(camera.far), size, hold_aspect, version)
        if inputs != self._view_inputs:
            self.view = view_of(camera, self.batches.bounds, size, hold_aspect, self._origin)
            self._view_inputs, self._origin = inputs, self.view.origin
        if has_default_light(self._snapshot.lights):
            place_default_light(scene.lights, self.view.camera)
            self._snapshot.update_lights(scene.lights)
        return self.view

    def _restyle(self, lights: LightSet, options: Options) -> None:
        snapshot = self._snapshot
        alone, largest = len(snapshot.objects) == 1, self._largest_texture
        turned = options.any_pose or not alone or is_turned(snapshot.objects[0])
        shown = options.normal_maps, options.bounced_alone
        style = VariantKey(
            snapshot.render, lights.switches, alone, turned, *shown, largest, self._say
        )
        materials = Materials(snapshot.materials, snapshot.model_materials)
        if self._style is None or style != self._style:
            self._style, self._styled = style, None
        if self._styled is not self.batches or any(map(is_not, materials, self._materials)):
            self.batches.restyle(materials, self._style)
            self._styled, self._materials = self.batches, materials
            self.render_list = RenderList(self.batches, bounces=snapshot.render.bounces > 0)
            self._custom = [b.technique for b in self.batches.all if b.technique.is_users]

    def _bounce(self, setting: FrameContext, options: Options) -> None:
        settings = self._snapshot.render
        if not (settings.bounces and self.batches.all):
            return
        if self._bouncing is None:
            from es_lighting.renderer.bounce.bounced_light import BouncedLight

            self._bouncing = BouncedLight()
        self._bouncing.update(self.batches, setting, settings, blocking=options.blocking)

    def _prewarm(self, setting: FrameContext) -> tuple[Draw, ...]:
        plain = self.render_list.prewarm(setting)
        if (bouncing := self.bounced_light) is None:
            return plain
        if (inputs := (plain, bouncing.shown)) != self._bounced_standby[0]:
            draws = [
                d for g in self.visible for d in bouncing.prewarm(g, self.render_list, setting)
            ]
            self._bounced_standby = inputs, (*draws, *plain * (not bouncing.shown))
        return self._bounced_standby[1]

    def _draws(self, setting: FrameContext, options: Options) -> tuple[Draw, ...]:
        draws_of = bouncing.draws if (bouncing := self.bounced_light) else VisibleBatch.draws
        draws = [draw for group in self.visible for draw in draws_of(group, setting)]
        if (
            options.wireframe or options.shading_overlay
        ):  # they need the surface a little behind them
            draws = [replace(each, state=each.state._replace(depth_offset=1.0)) for each in draws]
        solid = bisect_left(draws, True, key=lambda draw: draw.state.blend)
        if options.coverage:
            draws.insert(solid, self._gizmos.uncovered)
        elif self._snapshot.render.lamps:
            draws[solid:solid] = self._gizmos.lamps(setting.scene_lights, setting.view)
        if options.shading_overlay:
            draws += self._gizmos.tints(self.visible)
        if options.wireframe:
            draws += self._gizmos.wireframe(self.visible)
        return tuple(draws)


def check_shading(shading: object, *others: str) -> None:
    if shading is not None and shading not in (known := (*get_args(Shading), *others)):
        raise InputError(f"shading: there is no {quote(shading)}. {suggest(str(shading), known)}")
