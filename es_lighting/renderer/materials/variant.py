"""How the entry shaders are specialised for a material on a mesh."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from es_lighting.formats.scenes.references import finder
from es_lighting.meshes.mesh import Doubles, Mesh
from es_lighting.renderer.glsl import Switches
from es_lighting.renderer.materials.maps import Map, diffuse_and_specular, map_of
from es_lighting.renderer.materials.technique import Style
from es_lighting.scene.materials import colors_of
from es_lighting.scene.picture import Mapping, Picture
from es_lighting.scene.types import MAPS, Material
from es_lighting.scene.values import Stage, triple

STAGES: tuple[Stage, ...] = ("per-vertex", "per-fragment")
_SRGB_PICTURES = ("diffuse_map", "emission_map", "environment")


@dataclass(frozen=True, eq=False)
class Variant:
    switches: dict[Stage, Switches]
    uniforms: dict[str, Any]
    colors: Doubles  # the material's ambient, diffuse and specular, as rows
    textures: dict[str, Map]  # by scene key; those that either stage samples
    brightness: dict[str, float]  # of each map
    packing: object  # held, so that other materials with the same two maps share them


def sampler_of(key: str) -> str:
    """diffuse_map is sDiffuseMap."""
    return "s" + key.title().replace("_", "")


def variant_of(
    material: Material, maps: dict[str, Picture], mesh: Mesh, origin: Doubles, style: Style
) -> Variant:
    """Whatever the material does not use is left out of the shaders, and so costs nothing."""
    settings, colors = style.render, colors_of(material, maps)
    specular, srgb = settings.specular_model != "none", settings.color_space == "srgb"
    pictures = {key: maps[key] for key in MAPS if key in maps}
    if not specular:
        pictures.pop("specular_map", None)
    if settings.environment and (material.reflectivity is not None or "reflection_map" in maps):
        file = finder(Path.cwd())(settings.environment, "render.environment")
        pictures["environment"] = Picture(file, Path(file), mapping=Mapping(("repeat", "clamp")))
    else:
        pictures.pop("reflection_map", None)

    textures: dict[str, Map] = {}
    packing = None
    if {"diffuse_map", "specular_map"} <= pictures.keys():
        pair = pictures["diffuse_map"], pictures["specular_map"]
        packing = diffuse_and_specular(*pair, style.largest_texture, srgb=srgb)
        textures["diffuse_map"] = packing.diffuse
    in_alpha = packing is not None and packing.specular is None
    for key, picture in pictures.items():
        if key not in textures and not (in_alpha and key == "specular_map"):
            decoded = srgb and key in _SRGB_PICTURES
            textures[key] = map_of(picture, style.largest_texture, srgb=decoded)
    brightness = {key: texture.brightness for key, texture in textures.items()}
    if in_alpha:
        brightness["specular_map"] = textures["diffuse_map"].alpha_brightness

    has_base = "diffuse_map" in pictures or mesh.colors is not None or material.checker is not None
    glows_apart = has_base or "emission_map" in pictures
    unlit = np.multiply(triple(settings.ambient), colors.ambient)
    uniforms: dict[str, Any] = {
        "uUnlit": tuple((unlit if glows_apart else unlit + colors.emission).tolist()),
        "uAmbient": colors.ambient,
        "uDiffuse": colors.diffuse,
        "uSpecular": colors.specular,
        "uShininess": material.shininess,
        "uEmission": colors.emission,
        "uReflectivity": colors.reflectivity,
    }
    if checker := material.checker:
        uniforms["uCheckerGrid"] = (*np.mod(origin / checker.cell, 2).tolist(), 1 / checker.cell)
        uniforms["uCheckerOdd"], uniforms["uCheckerEven"] = map(triple, (checker.odd, checker.even))

    told_apart = "specular_map" in pictures or (has_base and not material.tint_specular)
    switches: dict[Stage, Switches] = {}
    for stage in STAGES:
        per_vertex = stage == "per-vertex"
        used = {key: key in textures and not (per_vertex and key == "normal_map") for key in MAPS}
        switches[stage] = {
            **style.lights,
            **{key.upper(): is_used for key, is_used in used.items()},
            "PER_VERTEX": per_vertex,
            "PER_FRAGMENT": not per_vertex,
            "SPECULAR": specular,
            "SPECULAR_IN_ALPHA": in_alpha,
            "BLINN": settings.specular_model == "blinn-phong",
            "MEDIUMP": settings.precision == "mediump",
            "SRGB": srgb,
            "TEXTURED": any(used.values()),
            "VERTEX_COLOR": mesh.colors is not None,
            "EMISSION": glows_apart,
            "CHECKER": checker is not None,
            "TINT_SPECULAR": material.tint_specular,
            "DOUBLE_SIDED": material.double_sided,
            "REFLECTION": "environment" in pictures,
            "ONE_COLOR": not (told_apart and specular),
        }
    rows = np.array([colors.ambient, colors.diffuse, colors.specular])
    return Variant(switches, uniforms, rows, textures, brightness, packing)
