"""Gives a program, built in or a user's, the value of each input that it declares."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from es_lighting.meshes.mesh import Doubles, Floats
from es_lighting.renderer.frame import DynamicInputs, ProgramText, TextureData
from es_lighting.renderer.materials.context import FrameContext
from es_lighting.renderer.materials.inputs import INPUTS, PACKED
from es_lighting.renderer.materials.light_inputs import input_named, light_input
from es_lighting.renderer.materials.material_inputs import MaterialInputs
from es_lighting.renderer.world.instances import OBJECT_UNIFORMS, matrices_of, object_uniforms
from es_lighting.renderer.world.view import columns

_WORLD_ORIGIN = np.zeros(3)


class Request(NamedTuple):
    """What one name in a shader asks for."""

    inputs: tuple[str, ...]  # one name from INPUTS, or one for each element of an array
    type: str


Requests = dict[str, Request]


def requests_of(words: Iterable[str]) -> Requests:
    """For a program that uses INPUTS' own names and types."""
    return {name: Request((name,), INPUTS[name].types[0]) for name in words if name in INPUTS}


def takes_packed_inputs(names: Iterable[str]) -> bool:
    return not PACKED.keys().isdisjoint(names)


@dataclass(eq=False)
class Binding:
    """A program's inputs, by the names that it declares, sorted by how often they change."""

    program: ProgramText
    # Packed inputs are relative to the floating origin, so a program that takes any gets all of its
    # inputs that way. Any other works in the scene's own coordinates.
    has_packed_inputs: bool
    attributes: dict[str, str] = field(default_factory=dict)
    uniforms: dict[str, Any] = field(default_factory=dict)
    textures: dict[str, TextureData] = field(default_factory=dict)
    per_batch: dict[str, str] = field(default_factory=dict)
    dynamic: Requests = field(default_factory=dict)  # what follows the view, lights or object
    overrides: Callable[[FrameContext], dict[str, Any]] | None = None
    is_instanced: bool = False  # whether it reads the instances' transforms as attributes
    is_per_object: bool = False  # whether each object needs a draw of its own

    def dynamic_uniforms(
        self, context: FrameContext, record: Floats
    ) -> tuple[dict[str, Any], DynamicInputs]:
        """For the object with this instance record."""
        origin = context.view.origin if self.has_packed_inputs else _WORLD_ORIGIN
        model = matrices_of(record)[0]
        model[:3, 3] += context.view.origin - origin
        uniforms = {}
        for name, request in self.dynamic.items():
            values = [_value(each, context, record, model, origin) for each in request.inputs]
            if values[0] is not None:
                uniforms[name] = _as_declared(values if len(values) > 1 else values[0], request)
        names = {name: request.inputs for name, request in self.dynamic.items()}
        return uniforms, DynamicInputs(model, origin, names)


def resolve_inputs(
    program: ProgramText,
    requests: Requests,
    material: MaterialInputs,
    *,
    has_packed_inputs: bool,
    one_object: bool,
) -> Binding:
    binding, scopes = Binding(program, has_packed_inputs), set[str]()
    inherited = {"uCamera", *(OBJECT_UNIFORMS if one_object else ())}
    for name, request, scope in _with_scopes(requests):
        canonical = request.inputs[0]
        if scope in ("vertex", "instance"):
            binding.attributes[name] = canonical
        elif scope == "material" and request.type.startswith("sampler"):
            binding.textures[name] = material.texture(canonical)
        elif scope == "material":
            binding.uniforms[name] = _as_declared(material.uniform(canonical), request)
        elif scope == "batch":
            binding.per_batch[name] = canonical
        elif (
            has_packed_inputs and name == canonical and (scope == "pass" or canonical in inherited)
        ):
            continue
        else:
            binding.dynamic[name] = request
        scopes.add(scope)
    binding.is_instanced = "instance" in scopes
    binding.is_per_object = not binding.is_instanced or not scopes.isdisjoint(("object", "light"))
    return binding


def _with_scopes(requests: Requests) -> Iterator[tuple[str, Request, str]]:
    for name, request in sorted(requests.items()):
        if found := input_named(request.inputs[0]):
            yield name, request, found.scope


def _value(
    name: str, context: FrameContext, record: Floats, model: Doubles, origin: Doubles
) -> Any:
    view = context.view
    if light := light_input(name):
        return light.value(context.scene_lights, view.camera, model[:3, 3], origin)
    match name:
        case "uMMatrix":
            return columns(model)
        case "uVMatrix":
            return columns(view.view_matrix(origin))
        case "uPMatrix":
            return columns(view.projection)
        case "uMVMatrix":
            return columns(view.view_matrix(origin) @ model)
        case "uMVPMatrix" | "uNormalMatrix":
            return object_uniforms(record, view)[name]
        case "uCamera":
            return view.viewpoint - origin
        case "uTime":
            return context.seconds
        case "uResolution":
            return view.size
        case "uLightCount":
            return len(context.scene_lights)
    return context.uniforms.get(name)


def _as_declared(value: Any, request: Request) -> Any:
    """A colour may be declared as a vec4, and the normal matrix as a mat4."""
    if request.type == "vec4" and np.shape(value)[-1] == 3:
        return np.insert(value, 3, 1.0, axis=-1)
    if request.type == "mat4" and np.shape(value) == (3, 3):
        return np.block([[value, np.zeros((3, 1))], [np.zeros(3), 1]])
    return value
