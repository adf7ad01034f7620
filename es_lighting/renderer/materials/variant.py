"""How the entry shaders are specialised for a material on a mesh."""

from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from es_lighting.formats.radiance import is_radiance
from es_lighting.formats.scenes.references import finder, rename_files_in
from es_lighting.meshes.mesh import Doubles, Mesh
from es_lighting.renderer.frame import TextureData
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.glsl import Switches
from es_lighting.renderer.materials.map_set import MapSet
from es_lighting.renderer.materials.maps import map_of
from es_lighting.renderer.materials.technique import VariantKey
from es_lighting.renderer.world.lights import no_lights
from es_lighting.scene.materials import SMOOTHEST, Colors, alpha_of, colors_of, roughness_of
from es_lighting.scene.picture import Picture, TextureInfo, picture_from
from es_lighting.scene.types import MAPS, Material, RenderSettings
from es_lighting.scene.values import SpecularModel, Stage, triple

STAGES: tuple[Stage, ...] = ("per-vertex", "per-fragment")


@dataclass(frozen=True, eq=False)
class Variant:
    switches: dict[Frequency, Switches]
    uniforms: dict[Frequency, dict[str, Any]]
    colors: Doubles  # the material's ambient, diffuse and specular, as rows
    textures: dict[str, TextureData]  # by sampler; those that either stage samples
    maps: MapSet


def sampler_of(key: str) -> str:
    """diffuse_map is sDiffuseMap."""
    return "s" + key.title().replace("_", "")


def variant_of(
    material: Material, pictures: dict[str, Picture], mesh: Mesh, origin: Doubles, style: VariantKey
) -> Variant:
    """Whatever the material does not use is left out of the shaders, and so costs nothing."""
    settings = style.render
    model: SpecularModel = "none" if material.unlit else settings.specular_model
    colors = colors_of(material, pictures, model)
    reflects = material.reflectivity is not None or "reflection_map" in pictures
    reflects &= settings.environment is not None and not material.unlit
    maps = MapSet(_in_use(pictures, material, model, reflects), mesh)
    srgb, is_opaque = settings.color_space == "srgb", alpha_of(material) == "opaque"
    maps.read(style.largest_texture, srgb=srgb, needs_alpha=not is_opaque)

    switches = _switches(material, maps, model, style) | {"REFLECTION": reflects}
    uniforms = _uniforms(material, colors, origin, settings, glows_apart=bool(switches["EMISSION"]))
    uniforms |= maps.uniforms()
    textures: dict[str, TextureData] = {sampler_of(k): each for k, each in maps.textures.items()}
    if "normal_map" in maps.pictures:
        strength = maps.normal_turn() * material.normal_strength
        switches["NORMAL_STRENGTH"] = not np.allclose(strength, np.eye(2))
        uniforms["uNormalStrength"] = strength.T
    if reflects:
        textures["sEnvironment"] = _reflected(style)
    if switches["ENVIRONMENT_LIGHT"]:
        _add_environment_light(uniforms, textures, colors, settings)

    per_vertex = uniforms
    if rough := maps.textures.get("metallic_roughness_map"):
        per_vertex = uniforms | {"uRoughness": uniforms["uRoughness"] * rough.mean_green}
    return Variant(
        _ByWay(switches, maps),
        {
            "per-vertex": per_vertex,
            "listed": per_vertex,
            "per-fragment": uniforms,
            "mixed": uniforms,
        },
        np.array([colors.ambient, colors.diffuse, colors.specular]),
        textures,
        maps,
    )


def _in_use(
    pictures: dict[str, Picture], material: Material, model: SpecularModel, reflects: bool
) -> dict[str, Picture]:
    used = dict.fromkeys(MAPS, not material.unlit) | {
        "diffuse_map": True,
        "specular_map": model != "none",
        "metallic_roughness_map": model == "ggx",
        "reflection_map": reflects,
    }
    return {key: pictures[key] for key in MAPS if key in pictures and used[key]}


def _switches(
    material: Material, maps: MapSet, model: SpecularModel, style: VariantKey
) -> dict[str, bool | int | str]:
    settings, has, colors = style.render, maps.pictures.__contains__, maps.mesh.colors
    specular, ggx, alpha = model != "none", model == "ggx", alpha_of(material)
    has_base = has("diffuse_map") or colors is not None or material.checker is not None
    is_tinted = material.tint_specular and not ggx
    from_sky = any(triple(settings.environment_light)) and not material.unlit
    terms_apart = has("occlusion_map") or has("metallic_roughness_map")
    terms_apart |= ggx and has("specular_map")
    specular_apart = specular and (has("specular_map") or (has_base and not is_tinted))
    return {
        **(no_lights() if material.unlit else style.lights),
        "ONE_OBJECT": style.one_object,
        "TURNED": style.turned,
        "MEDIUMP": settings.precision == "mediump",
        "SRGB": settings.color_space == "srgb",
        "SPECULAR": specular,
        "BLINN": model == "blinn-phong",
        "GGX": ggx,
        "SMOOTHEST": str(SMOOTHEST),
        "ENVIRONMENT_LIGHT": from_sky,
        "ENVIRONMENT_APART": from_sky and has("occlusion_map"),
        "TERMS_APART": terms_apart,
        "ONE_COLOR": not (terms_apart or specular_apart),
        "SPECULAR_IN_ALPHA": maps.specular_in_alpha,
        "TINT_SPECULAR": is_tinted,
        "VERTEX_COLOR": colors is not None,
        "VERTEX_ALPHA": colors is not None and colors.shape[1] == 4 and alpha != "opaque",
        "CHECKER": material.checker is not None,
        "EMISSION": not material.unlit and (has_base or terms_apart or has("emission_map")),
        "NORMAL_STRENGTH": False,
        "DOUBLE_SIDED": material.double_sided and not material.unlit,
        **dict.fromkeys(("BOUNCE", "BOUNCE_BY_FACING", "CORNERS"), False),
        "BOUNCE_ALONE": style.bounced_alone,
        "MASK": alpha == "mask",
        "BLEND": alpha == "blend",
    }


class _ByWay(dict[Frequency, Switches]):
    """Each is made when it is first needed."""

    def __init__(self, common: Switches, maps: MapSet) -> None:
        self._common, self._maps = common, maps

    def __missing__(self, way: Frequency) -> Switches:
        common, is_listed = self._common, way in ("listed", "mixed")
        per_fragment = way in ("per-fragment", "mixed")
        self[way] = {
            **common,
            **self._maps.switches(set(MAPS) - (set() if per_fragment else {"normal_map"})),
            "PER_VERTEX": way != "per-fragment",
            "PER_FRAGMENT": per_fragment,
            "LISTED": is_listed,
            "MIXED": way == "mixed",
            "FAINT_LIGHTS": is_listed and common["LONG_LOOPS"],
            # A uniform that both stages have needs the same precision in both.
            "MEDIUMP": common["MEDIUMP"] and way != "mixed",
        }
        return self[way]


def _uniforms(
    material: Material,
    colors: Colors,
    origin: Doubles,
    settings: RenderSettings,
    *,
    glows_apart: bool,
) -> dict[str, Any]:
    constant = tuple(
        light * share + (0 if glows_apart else glow)
        for light, share, glow in zip(
            triple(settings.ambient), colors.ambient, colors.emission, strict=True
        )
    )
    uniforms: dict[str, Any] = {
        "uConstantLight": colors.diffuse if material.unlit else constant,
        "uAmbient": colors.ambient,
        "uDiffuse": colors.diffuse,
        "uSpecular": colors.specular,
        "uShininess": material.shininess,
        "uEmission": colors.emission,
        "uReflectivity": colors.reflectivity,
        "uRoughness": roughness_of(material),
        "uMetallic": material.metallic,
        "uMetalColor": colors.diffuse,
        "uOpacity": material.opacity,
        "uAlphaCutoff": material.alpha_cutoff,
    }
    if checker := material.checker:
        uniforms["uCheckerGrid"] = (*np.mod(origin / checker.cell, 2).tolist(), 1 / checker.cell)
        uniforms["uCheckerOdd"], uniforms["uCheckerEven"] = map(triple, (checker.odd, checker.even))
    return uniforms


def _environment(settings: RenderSettings) -> Picture | None:
    if settings.environment is None:
        return None
    found = copy(settings)
    rename_files_in(found, "render", finder(Path.cwd()))
    assert found.environment is not None
    return picture_from(found.environment, TextureInfo(("repeat", "clamp")))


def _reflected(style: VariantKey) -> TextureData:
    picture = _environment(style.render)
    assert picture is not None
    if not is_radiance(picture):
        return map_of(picture, style.largest_texture, srgb=style.render.color_space == "srgb")
    from es_lighting.renderer.environment.textures import hdr_reflection_of

    return hdr_reflection_of(picture)


def _add_environment_light(
    uniforms: dict[str, Any],
    textures: dict[str, TextureData],
    colors: Colors,
    settings: RenderSettings,
) -> None:
    from es_lighting.renderer.environment.textures import dfg_table, environment_map_of

    glossy = settings.specular_model == "ggx"
    sky = environment_map_of(
        _environment(settings), srgb=settings.color_space == "srgb", specular=glossy
    )
    light = np.array(triple(settings.environment_light))
    textures["sEnvironmentLight"] = sky
    if glossy:
        textures["sGgxIntegrals"] = dfg_table(SMOOTHEST)
    uniforms["uEnvironmentLevels"] = float(sky.last_level)
    uniforms["uEnvironmentDiffuse"] = light * colors.diffuse
    uniforms["uEnvironmentSpecular"] = light * colors.specular
