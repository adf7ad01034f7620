"""Refuses a user's shader that asks for what nothing supplies, and names what cannot reach it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from msgspec.structs import replace

from es_lighting.errors import InputError
from es_lighting.gles.programs import Program, Uniform
from es_lighting.renderer.materials.binding import Request, Requests
from es_lighting.renderer.materials.inputs import INPUTS, PLAIN
from es_lighting.renderer.materials.light_inputs import input_named, keys_of_lights
from es_lighting.renderer.materials.material_inputs import MaterialInputs, map_key_of
from es_lighting.renderer.materials.user.unsupplied import amount_for, unsupplied
from es_lighting.scene.tables import as_table
from es_lighting.scene.types import Light, Material, RenderSettings, Scene
from es_lighting.scene.unused_keys import REACH_OWN_SHADERS

(_DEFAULT_LIGHT,) = Scene().lights  # whose colours nobody chose


def check_supplied(
    program: Program, requests: Requests, material: Material, place: str, *, is_copy: bool
) -> list[str]:
    """Returns notices."""
    file = program.sources[0][0].file
    if program.blocks > is_copy:
        raise InputError(
            f"{file}: nothing supplies this pair's uniform block. "
            "Declare its members as plain uniforms."
        )
    given = {name: value for name, value in material.uniforms.items() if name in program.uniforms}
    missing = [name for name, request in requests.items() if not _is_supplied(request)]
    missing += [name for name in given if program.uniforms[name].type.is_sampler]
    if missing:
        raise unsupplied(program, missing, material, place)
    for name, uniform in program.uniforms.items():
        if name in given:
            _check_value(f"{place}.uniforms.{name}", given[name], uniform)
        elif name in requests:
            _check_type(program, name, requests[name])
    unused = [name for name in material.uniforms if name not in given]
    notices = [f"{file} and its twin do not use {', '.join(unused)}."] if unused else []
    # Beside a model-view matrix, most tutorials mean a normal matrix into view space.
    names = {request.inputs[0]: name for name, request in requests.items()}
    normal = names.get("uNormalMatrix", "uNormalMatrix")
    if normal != "uNormalMatrix" and "uMVMatrix" in names and "uMMatrix" not in names:
        notices.append(
            f"{normal} turns normals into world space. For view space, use "
            f"mat3({names['uMVMatrix']}) in its place."
        )
    return notices


def check_maps(
    program: Program, requests: Requests, inputs: MaterialInputs, place: str
) -> Iterator[str]:
    """Yields notices. A model's parts need not all have a map, so this is for shapes."""
    for name, ((own, *_), glsl) in requests.items():
        if glsl == "sampler2D" and own in PLAIN and (key := map_key_of(own)) not in inputs.pictures:
            if own == "sTexture":
                cure = f"Give {place} a {key}."
                raise InputError(f"{program.place_of(name)}\n    Nothing supplies {name}. {cure}")
            yield f"there is no {key}, so {name} is one plain colour."


def check_has_light(programs: list[Program], taken: set[str], lights: list[Light]) -> None:
    for name in () if lights else taken.intersection(("uLightLocation", "uLightDirection")):
        place = programs[0].place_of(name)
        raise InputError(f"{place}\n    Nothing supplies {name}. Give the scene a light.")


def unreachable_settings(
    taken: set[str], settings: RenderSettings, lights: list[Light], material: Material
) -> list[str]:
    """A notice, if the scene has settings that these inputs do not carry."""
    reached = keys_of_lights(taken, lights)
    # A shader that takes uShininess has a highlight of its own, which may well be Blinn's.
    has_highlight = "uShininess" in taken and settings.specular_model == "blinn-phong"
    tables = [
        (
            "render.",
            settings,
            material_keys(taken) | ({"specular_model"} if has_highlight else set()),
        ),
        *(
            (f"lights.{at}.", light, reached.get(at, set()))
            for at, light in enumerate(lights)
            if at in (0, *reached) and light != replace(_DEFAULT_LIGHT, position=light.position)
        ),
        ("", material, material_keys(taken)),
    ]
    lost = [
        prefix + key
        for prefix, table, carried in tables
        for key in as_table(table)
        if key not in REACH_OWN_SHADERS | carried
    ]
    if left := [at for at in range(1, len(lights)) if at not in reached]:
        every = len(left) == len(lights) - 1
        lost += ["lights after the first"] if every else [f"lights.{at}" for at in left]
    return [f"these settings cannot reach its own shaders: {', '.join(lost)}."] if lost else []


def material_keys(taken: set[str]) -> set[str]:
    """Those that these inputs carry."""
    inputs = (INPUTS[name] for name in taken if name in INPUTS)
    return {key for each in inputs if each.scope == "material" for key in each.keys}


def _is_supplied(request: Request) -> bool:
    found, is_attribute = input_named(request.inputs[0]), not request.type
    return found is not None and (found.scope in ("vertex", "instance")) == is_attribute


def _check_type(program: Program, name: str, request: Request) -> None:
    found, length = input_named(request.inputs[0]), program.uniforms[name].length
    assert found is not None
    is_array = found.scope == "pass" or request.inputs[0] in ("uMapTransform", "uLightProducts")
    if request.type not in found.types or (length > len(request.inputs) and not is_array):
        raise InputError(f"{program.place_of(name)}\n    Declare {name} as {found.types[0]}.")


def _check_value(place: str, value: Any, uniform: Uniform) -> None:
    kind, numbers = uniform.type, np.ravel(value)
    wanted = kind.numbers * uniform.length
    # A compiler may shorten an array to the part that is used.
    fits = numbers.size == wanted or (uniform.is_array and numbers.size > wanted)
    with np.errstate(all="ignore"):
        whole = kind.dtype is np.float32 or (numbers.astype(kind.dtype) == numbers).all()
    if not (fits and whole):
        raise InputError(
            f"{place}: the shader declares it as {kind.glsl}. Give {amount_for(uniform)}."
        )
