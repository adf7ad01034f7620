"""Turns a material's instances into draws."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from es_lighting.gles.passes import DrawState
from es_lighting.meshes.mesh import Mesh
from es_lighting.renderer.frame import DepthMaps, Draw, ProgramText, TextureData
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.materials.binding import Binding, requests_of, resolve_inputs
from es_lighting.renderer.materials.context import FrameContext, VariantKey
from es_lighting.renderer.materials.variant import Variant
from es_lighting.renderer.world.instances import Instances
from es_lighting.renderer.world.lights import ANY_COLORS
from es_lighting.scene.materials import alpha_of
from es_lighting.scene.values import Alpha

if TYPE_CHECKING:
    from es_lighting.renderer.materials.user.shaders import UserShaders

# Both sides of a triangle cast, so that a plane does.
_CASTING = DrawState(cull=None, depth_offset=1.0)
_NO_SHADOW_MAPS = DepthMaps(1, 1)  # for a user's shader that samples them in a scene with none


class Technique:
    """How one material is drawn on one mesh: by the user's shaders if it has any, else built in."""

    def __init__(
        self, variant: Variant | None, user: "UserShaders | None", state: DrawState, key: VariantKey
    ) -> None:
        """`variant` is None if the user's shaders have nothing to do with the built-in ones."""
        self.variant, self.user, self._key = variant, user, key
        self.alpha: Alpha = alpha_of(variant.inputs.material) if variant else "opaque"
        is_blended = self.alpha == "blend"
        self.state = state._replace(blend=True, depth_write=False) if is_blended else state
        self._bindings: dict[tuple[Frequency, tuple[str, ...], bool], Binding] = {}
        self._other_bindings: dict[ProgramText, Binding] = {}
        self._cache: WeakKeyDictionary[Instances, tuple[object, tuple[Draw, ...]]]
        self._cache = WeakKeyDictionary()

    def draws(
        self, frequency: Frequency, instances: Instances, context: FrameContext
    ) -> tuple[Draw, ...]:
        """The very same objects, for as long as nothing that they hold changes."""
        binding = self._binding(frequency, instances)
        shadows = context.shadows
        made_from: tuple[object, ...] = binding, instances.count, shadows.maps
        if shadows.maps or self.alpha == "blend":
            made_from += instances.revision, shadows.max_terminator_offset
        if "uLightProducts" in binding.per_batch.values():
            made_from += (context.lights.colors[:1].tobytes(),)
        if binding.dynamic:
            made_from += instances.revision, context.view.revision
        if self.user:
            made_from += context.lights.revision, context.seconds, shadows
            self.user.check_lights(context.scene_lights)
        cached = self._cache.get(instances)
        if cached is None or cached[0] != made_from:
            draws = self._new_draws(binding, instances, context)
            sides = tuple(side for draw in draws for side in self._sides(draw, binding, instances))
            cached = self._cache[instances] = made_from, sides
        return cached[1]

    def draws_with(
        self, program: ProgramText, instances: Instances, context: FrameContext
    ) -> tuple[Draw, ...]:
        """By another program that is made of the built-in GLSL, such as one that reads it back."""
        if program not in self._other_bindings:
            self._other_bindings[program] = self._resolve_built_in(program, instances.extra_names)
        binding = self._other_bindings[program]
        draws = self._new_draws(binding, instances, context)
        return tuple(side for draw in draws for side in self._sides(draw, binding, instances))

    def prewarm(
        self, frequency: Frequency, instances: Instances, context: FrameContext, seen: set[object]
    ) -> Iterator[Draw]:
        """A draw for each program that other light colours could call for, unless `seen` has it."""
        for any_colors in () if self.user else (False, True):
            binding = self._binding(frequency, instances, any_colors)
            if (key := (binding.program, instances.buffers)) not in seen:
                seen.add(key)
                yield next(self._new_draws(binding, instances, context))

    def tangent_uv_set(self, frequency: Frequency) -> int | None:
        """The texture coordinates that its tangents follow; None if it needs none."""
        binding = self.user.binding(frequency) if self.user else None
        if binding and "aTangent" not in binding.attributes.values():
            return None
        if self.variant and "normal_map" in self.variant.maps.pictures:
            needs_them = binding or frequency in ("per-fragment", "mixed")
            return self.variant.maps.uv_set("normal_map") if needs_them else None
        return 0 if binding else None

    def deformed_tangent_uv_set(self, mesh: Mesh) -> int | None:
        """Likewise for a deformed mesh, whose one set of vertices serves every frequency."""
        if self.variant and "normal_map" in self.variant.maps.pictures:
            return self.variant.maps.uv_set("normal_map")
        return 0 if self.user and mesh.uvs is not None else None

    def shadow_draw(self, instances: Instances) -> Draw | None:
        """What it draws into a shadow map."""
        if self.alpha == "blend":
            return None
        if self.alpha == "mask" and self.variant:
            own = self._resolve_built_in(self.variant.masked_shadow_program())
            vertices = instances.vertices(own.program)
            return Draw(
                own.program, vertices, instances.count, _CASTING, own.uniforms, own.textures
            )
        program = program_text("passes/flat.vert", "passes/empty.frag")
        return Draw(program, instances.vertices(program), instances.count, _CASTING)

    def _binding(
        self, frequency: Frequency, instances: Instances, any_colors: bool = False
    ) -> Binding:
        if (key := (frequency, instances.extra_names, any_colors)) not in self._bindings:
            binding = self.user.binding(frequency) if self.user else None
            if binding is None:
                assert self.variant is not None
                overrides = ANY_COLORS if any_colors else {}
                program = self.variant.program(frequency, instances.extra_names, overrides)
                binding = self._resolve_built_in(program, instances.extra_names)
            self._bindings[key] = binding
        return self._bindings[key]

    def _resolve_built_in(self, program: ProgramText, extras: tuple[str, ...] = ()) -> Binding:
        assert self.variant is not None
        requests, one_object = requests_of(program.words), self._key.one_object
        binding = resolve_inputs(
            program, requests, self.variant.inputs, has_packed_inputs=True, one_object=one_object
        )
        binding.attributes |= {name: name for name in extras if name in program.words}
        return binding

    def _new_draws(
        self, binding: Binding, instances: Instances, context: FrameContext
    ) -> Iterator[Draw]:
        uniforms, textures = self._batch_inputs(binding, instances, context)
        # A shader that knows nothing of the material's alpha is opaque, whatever it writes.
        state = self.state if binding.has_packed_inputs else self.state._replace(write="rgb")
        overrides = binding.overrides(context) if binding.overrides else {}
        is_split = binding.is_per_object and instances.count > 1
        for at in range(instances.count if is_split else 1):
            drawn = instances.slice(at, 1) if is_split else instances
            vertices = (drawn if binding.is_instanced else instances).vertex_layout(
                binding.attributes
            )
            own, dynamic = dict[str, Any](), None
            if binding.dynamic:
                own, dynamic = binding.dynamic_uniforms(context, drawn.records[0])
            centre = drawn.centre if self.alpha == "blend" else None
            values = uniforms | own | overrides
            yield Draw(
                binding.program, vertices, drawn.count, state, values, textures, centre, dynamic
            )

    def _batch_inputs(
        self, binding: Binding, instances: Instances, context: FrameContext
    ) -> tuple[dict[str, Any], dict[str, TextureData | DepthMaps]]:
        uniforms = dict(binding.uniforms)
        textures: dict[str, TextureData | DepthMaps] = dict(binding.textures)
        for name, own in binding.per_batch.items():
            if own == "sShadowMaps":
                textures[name] = context.shadows.maps or _NO_SHADOW_MAPS
            elif own == "uLightProducts":
                assert self.variant is not None
                uniforms[name] = self.variant.inputs.light_products(context.lights)
            elif own == "uTerminatorOffset":
                limit = context.shadows.max_terminator_offset
                uniforms[name] = min(instances.terminator_offset, limit)
            else:
                uniforms[name] = 1.0  # uSide, of the front faces
        return uniforms, textures

    def _sides(self, draw: Draw, binding: Binding, instances: Instances) -> tuple[Draw, ...]:
        """Lighting both sides in one vertex shader would run a Pi out of registers."""
        signs = {name: -1.0 for name, own in binding.per_batch.items() if own == "uSide"}
        if self.state.cull or not (signs or instances.back_extras or self.alpha == "blend"):
            return (draw,)
        front = replace(draw, state=draw.state._replace(cull="back"))
        back = replace(
            draw, state=draw.state._replace(cull="front"), uniforms={**draw.uniforms, **signs}
        )
        if instances.back_extras:
            back = replace(back, vertices=instances.vertex_layout(binding.attributes, back=True))
        return (back, front) if self.alpha == "blend" else (front, back)
