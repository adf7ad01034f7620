"""A scene in, a frame out, redoing only what the scene's changes call for. Only `link` needs GL."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from operator import is_not
from typing import TYPE_CHECKING, get_args

from es_lighting.errors import InputError, notice
from es_lighting.formats.geometries import geometries_of
from es_lighting.gles.textures import Size
from es_lighting.renderer.batching.batches import Batch, Batches, Materials
from es_lighting.renderer.batching.render_list import RenderList, VisibleBatch
from es_lighting.renderer.frame import Draw, Frame, Pass
from es_lighting.renderer.frequencies import CHOICES, PER_FRAGMENT, PER_VERTEX, Choice
from es_lighting.renderer.materials.context import FrameContext, Link, VariantKey
from es_lighting.renderer.passes.gizmos import Gizmos
from es_lighting.renderer.passes.shadows import Shadows
from es_lighting.renderer.world.instances import object_uniforms
from es_lighting.renderer.world.lights import ANY_COLORS, LightPacker, LightSet
from es_lighting.renderer.world.snapshot import Snapshot
from es_lighting.renderer.world.view import View, view_of
from es_lighting.scene import limits
from es_lighting.scene.framing import (
    empty_view_message,
    follows_bounds,
    has_default_light,
    place_default_light,
)
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.tables import quote, suggest
from es_lighting.scene.types import Light, RenderSettings, Scene
from es_lighting.scene.values import Shading, if_set, triple

if TYPE_CHECKING:
    from es_lighting.renderer.auto.choosing import AutoShading
    from es_lighting.renderer.bounce.bounced_light import BouncedLight


@dataclass(frozen=True)
class Options:
    """How one picture is drawn, beyond what its scene says."""

    shading: Shading | None = None  # overrides the scene's and its objects' own
    hold_aspect: float | None = None  # widen until all that a picture of this shape shows is held
    seconds: float = 0.0  # added to the scene's time
    frozen: bool = False  # deform meshes on the CPU, so that the frame holds plain ones
    wireframe: bool = False
    shading_overlay: bool = False  # stripe each object by how it was shaded
    normal_maps: bool = True
    coverage: bool = False  # alpha 0 where no object shows, and no lamps
    cull: bool = True  # leave out the objects that are not in view
    any_colors: bool = False  # use shaders that serve any light colours, and any rotation
    bounced_alone: bool = False
    blocking: bool = True  # wait for bounced light, rather than draw with what there is so far
    single_frame: bool = False  # no other frame will follow, so prewarm nothing


class FrameBuilder:
    """Follows one scene. After `build`, its attributes describe that frame."""

    view: View
    lights: LightSet
    scene_lights: list[Light]  # in the scene's order, and in the world's coordinates
    context: FrameContext
    batches: Batches
    visible: list[VisibleBatch]

    def __init__(
        self,
        largest_texture: int = limits.PICTURE_SIDE,
        notify: Callable[[str], None] = notice,
        link: Link | None = None,
    ) -> None:
        """Without `link`, users' shaders are not checked, and get only the table's own names."""
        self._largest_texture, self._notify, self._link = largest_texture, notify, link
        self.batches = Batches(ScenePose([], []), None)
        self.shadows = Shadows()
        self.auto: AutoShading | None = None
        self.notices: tuple[str, ...] = ()
        self._packer = LightPacker()
        self.gizmos = Gizmos()
        self._view: tuple[object, View | None] = None, None
        self._bounced_light: BouncedLight | None = None  # kept at 0 bounces, for a slider's return
        self.invalidate()

    def invalidate(self) -> None:
        """Take the scene afresh in the next frame, reading whichever of its files have changed."""
        self._snapshot = Snapshot()
        self._prewarmed: tuple[object, tuple[Draw, ...]] = None, ()
        self._key: VariantKey | None = None
        self._materials: Materials | None = None  # that the batches' techniques were made from

    def build(self, scene: Scene, size: Size, options: Options = Options()) -> Frame:
        check_shading(options.shading)
        self.update_pose(scene, options)
        self._update_view(scene, size, options.hold_aspect)
        self._update_lights()
        self._update_techniques(options)
        self._update_render_list(options)
        context = self._frame_context()
        if bounced_light := self.bounced_light:
            bounced_light.update(
                self.batches, context, self._snapshot.render, blocking=options.blocking
            )
        color_pass = Pass(self._draws(context, options), context.uniforms, self.lights.block)
        self._update_notices()
        settings, passes = self._snapshot.render, (*context.shadows.passes, color_pass)
        prewarm = () if options.single_frame else self._prewarm(context)
        background, feedback = triple(settings.background), self.batches.feedback_passes()
        return Frame(size, settings.samples, background, passes, prewarm, feedback)

    @property
    def bounced_light(self) -> "BouncedLight | None":
        if not (self._snapshot.render.bounces and self.batches.all):
            return None
        if self._bounced_light is None:
            from es_lighting.renderer.bounce.bounced_light import BouncedLight

            self._bounced_light = BouncedLight()
        return self._bounced_light

    @property
    def render_settings(self) -> RenderSettings:
        return self._snapshot.render

    @property
    def has_users_shaders(self) -> bool:
        return bool(self.batches.user_shaders)

    @property
    def custom_inputs(self) -> set[str]:
        """The inputs that users' shaders take, by the table's names."""
        return {name for shaders in self.batches.user_shaders for name in shaders.taken}

    def draws_by_batch(self) -> dict[Batch, list[Draw]]:
        """Those of the last frame's objects, without bounced light."""
        draws: dict[Batch, list[Draw]] = {}
        for each in self.visible:
            draws.setdefault(each.batch, []).extend(each.draws(self.context))
        return draws

    def update_pose(self, scene: Scene, options: Options) -> None:
        """The first step of `build`, which is enough to bring `batches` up to date."""
        changes, pose = self._snapshot.update(scene), self.batches.pose
        objects, time = self._snapshot.objects, self._snapshot.time + options.seconds
        has_changed = changes.moved or time != pose.time
        if changes.regroup or options.frozen != pose.frozen or (pose.frozen and has_changed):
            pose = ScenePose(objects, geometries_of(objects), time, frozen=options.frozen)
        elif not len(
            rows := pose.update(changes.moved, changes.poses, time)
        ) or self.batches.follow(rows):
            return
        self.batches, self._materials = Batches(pose, self.batches), None

    def _update_view(self, scene: Scene, size: Size, hold_aspect: float | None) -> None:
        camera = self.batches.pose.world_camera(self._snapshot.camera)
        moves = self.batches.revision if follows_bounds(camera) else None
        made_from = camera, if_set(camera.near), if_set(camera.far), size, hold_aspect, moves
        if made_from != self._view[0]:
            self.view = view_of(camera, self.batches.bounds, size, hold_aspect, self._view[1])
            self._view = made_from, self.view
        if has_default_light(self._snapshot.lights):
            place_default_light(scene.lights, self.view.camera)
            self._snapshot.update_lights(scene.lights)

    def _update_lights(self) -> None:
        mediump = self._snapshot.render.precision == "mediump"
        view = self.view
        self.scene_lights = self.batches.pose.world_lights(self._snapshot.lights)
        self.lights = self._packer.pack(self.scene_lights, view.camera, view.origin, mediump)

    def _update_techniques(self, options: Options) -> None:
        snapshot, switches = self._snapshot, self.lights.switches
        if options.any_colors:  # a copied shader may later meet more lights, so no products either
            switches = {**switches, **ANY_COLORS, "LIGHT_PRODUCTS": False}
        key = VariantKey(
            snapshot.render,
            switches,
            len(self.batches.pose.drawables) == 1,
            options.any_colors or bool(self._key and self._key.rotated) or self.batches.is_rotated,
            options.normal_maps,
            options.bounced_alone,
            self._largest_texture,
            self._link,
        )
        materials = Materials(snapshot.materials, snapshot.model_materials)
        if self._key is None or key != self._key:
            self._key, self._materials = key, None
        if self._materials is None or any(map(is_not, materials, self._materials)):
            self.batches.set_materials(materials, self._key)
            self._materials, self.auto = materials, None
            self._list_settings: object = None

    def _update_render_list(self, options: Options) -> None:
        settings, batches = self._snapshot.render, self.batches
        if (options.shading, options.cull) != self._list_settings:
            shadings = [options.shading or b.key.shading or settings.shading for b in batches.all]
            self._shadings = dict(zip(batches.all, shadings, strict=True))
            undecided = {batch for batch, shading in self._shadings.items() if shading == "auto"}
            if undecided and not (self.auto and undecided <= self.auto.choices.keys()):
                from es_lighting.renderer.auto.choosing import AutoShading

                self.auto = AutoShading(batches, undecided, settings.bounces > 0)
            auto = self.auto if undecided else None
            self._render_list = RenderList(batches, shadings, auto, cull=options.cull)
            self._list_settings = options.shading, options.cull
            self._prewarm_for = [batch.technique for batch in batches.all], shadings, auto
        self.visible = self._render_list.update(self.view, self.lights)

    def _frame_context(self) -> FrameContext:
        view, lights = self.view, self.lights
        shadows = self.shadows.update(lights, self.batches, view)
        uniforms = view.uniforms | lights.uniforms | shadows.uniforms
        if len(self.batches.pose.drawables) == 1:
            uniforms |= object_uniforms(self.batches.records(view.origin)[0], view)
        self.context = FrameContext(
            view, lights, shadows, self.scene_lights, self.batches.pose.time, uniforms
        )
        return self.context

    def _draws(self, context: FrameContext, options: Options) -> tuple[Draw, ...]:
        draws = [
            draw for each in self.with_bounced_light(self.visible) for draw in each.draws(context)
        ]
        if options.wireframe or options.shading_overlay:  # they need the surface a little behind
            draws = [replace(each, state=each.state._replace(depth_offset=1.0)) for each in draws]
        opaque = bisect_left(draws, True, key=lambda draw: draw.state.blend)
        if options.coverage:
            draws.insert(opaque, self.gizmos.uncovered)
        elif self._snapshot.render.lamps:
            draws[opaque:opaque] = self.gizmos.lamps(context.scene_lights, context.view)
        if options.shading_overlay:
            draws += self.gizmos.shading_overlay(self.visible)
        if options.wireframe:
            draws += self.gizmos.wireframe(self.visible)
        return tuple(draws)

    def with_bounced_light(self, visible: Iterable[VisibleBatch]) -> Iterable[VisibleBatch]:
        bounced_light = self.bounced_light
        return bounced_light.lit(visible) if bounced_light else visible

    def _update_notices(self) -> None:
        notices = list(self.batches.notices)
        notices += [text for shaders in self.batches.user_shaders for text in shaders.notices]
        if self.batches.all and not self.visible:
            notices.append(empty_view_message(self.view.camera, self.batches.bounds))
        before, self.notices = self.notices, tuple(dict.fromkeys(notices))
        for text in self.notices:
            if text not in before:
                self._notify(text)

    def _prewarm(self, context: FrameContext) -> tuple[Draw, ...]:
        """A draw with each program and mesh that a drag of a light may come to need."""
        solution = (bounced_light := self.bounced_light) and bounced_light.shown
        if (made_from := (self._prewarm_for, solution)) != self._prewarmed[0]:
            possible = (
                self.with_bounced_light(self._possible_in_view()) if solution else self._possible()
            )
            seen: set[object] = set()
            draws = [
                draw
                for batch, choice, _, instances, _ in possible
                for draw in batch.technique.prewarm(choice.frequency, instances, context, seen)
            ]
            self._prewarmed = made_from, tuple(draws)
        return self._prewarmed[1]

    def _choices(self, batch: Batch) -> list[Choice]:
        if (shading := self._shadings[batch]) == "auto" and self.auto:
            return self.auto.choices[batch]
        return [CHOICES[PER_VERTEX if shading == "per-vertex" else PER_FRAGMENT]]

    def _possible(self) -> Iterator[VisibleBatch]:
        for batch in self.batches.all:
            for choice in () if batch.technique.user else self._choices(batch):
                yield VisibleBatch(batch, choice, batch.rows, batch.instances(*choice), batch.rows)

    def _possible_in_view(self) -> Iterator[VisibleBatch]:
        for each in self.visible:
            yield from (each._replace(choice=choice) for choice in self._choices(each.batch))


def check_shading(shading: object, *others: str) -> None:
    if shading is not None and shading not in (known := (*get_args(Shading), *others)):
        raise InputError(f"shading: there is no {quote(shading)}. {suggest(str(shading), known)}")
