"""How the general shaders are specialised for a material on a mesh. No GL."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from es_lighting.formats.scenes.references import finder
from es_lighting.meshes.mesh import Doubles, Mesh
from es_lighting.renderer.glsl import Switches
from es_lighting.renderer.lighting import COLORS, LightSet
from es_lighting.scene.materials import colors_of
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import MAPS, Material, RenderSettings
from es_lighting.scene.values import Stage, triple

GENERAL_PAIR = "general.vert", "general.frag"
STAGES: tuple[Stage, ...] = ("per-vertex", "per-fragment")
SRGB_PICTURES = ("diffuse_map", "emission_map", "environment")


@dataclass(frozen=True, eq=False)
class Look:
    switches: dict[Stage, Switches]
    pictures: dict[str, Picture]  # by scene key; those that either stage samples
    uniforms: dict[str, Any]

    def lighting(self, lights: LightSet) -> dict[str, Any]:
        """The lights as this material's programs take them, unless they are in a block."""
        if lights.switches["LIGHT_BLOCK"]:
            return {}
        if lights.switches["MATERIAL_LAST"]:
            return {"uLights": lights.floats}
        vectors = lights.floats.copy()
        vectors[:, COLORS, :3] *= self.colors
        return {"uLights": vectors}

    @cached_property
    def colors(self) -> Doubles:
        """The material's ambient, diffuse and specular, as rows."""
        return np.array([self.uniforms[name] for name in ("uAmbient", "uDiffuse", "uSpecular")])


def sampler_of(key: str) -> str:
    """diffuse_map is sDiffuseMap."""
    return "s" + key.title().replace("_", "")


def look_of(
    material: Material,
    maps: dict[str, Picture],
    mesh: Mesh,
    origin: Doubles,
    settings: RenderSettings,
    lights: Switches,
) -> Look:
    """Whatever the material does not use is left out of the shaders, and so costs nothing."""
    colors = colors_of(material, maps)
    specular = settings.specular_model != "none"
    pictures = {key: maps[key] for key in MAPS if key in maps}
    if not specular:
        pictures.pop("specular_map", None)
    if settings.environment and (material.reflectivity is not None or "reflection_map" in maps):
        file = finder(Path.cwd())(settings.environment, "render.environment")
        pictures["environment"] = Picture(file, Path(file))
    else:
        pictures.pop("reflection_map", None)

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
        uniforms["uCheckerOdd"], uniforms["uCheckerEven"] = (
            triple(checker.odd),
            triple(checker.even),
        )

    told_apart = "specular_map" in pictures or (has_base and not material.tint_specular)
    switches: dict[Stage, Switches] = {}
    for stage in STAGES:
        per_vertex = stage == "per-vertex"
        used = [key for key in pictures if key.endswith("_map")]
        used = [key for key in used if not (per_vertex and key == "normal_map")]
        switches[stage] = {
            **lights,
            **{key.upper(): True for key in used},
            "PER_VERTEX": per_vertex,
            "PER_FRAGMENT": not per_vertex,
            "SPECULAR": specular,
            "BLINN": settings.specular_model == "blinn-phong",
            "MEDIUMP": settings.precision == "mediump",
            "SRGB": settings.color_space == "srgb",
            "TEXTURED": bool(used),
            "VERTEX_COLOR": mesh.colors is not None,
            "EMISSION": glows_apart,
            "CHECKER": checker is not None,
            "TINT_SPECULAR": material.tint_specular,
            "DOUBLE_SIDED": material.double_sided,
            "REFLECTION": "environment" in pictures,
            "ONE_COLOR": per_vertex and not (told_apart or material.double_sided),
        }
    return Look(switches, pictures, uniforms)
