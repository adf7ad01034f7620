"""Shaders that commit b746427 exported keep the meanings that their inputs had.

They are known by the last line of the vertex shader, which lists the switches that they were made
with. Nothing here may change what they draw.
"""

from typing import Any

import numpy as np

from es_lighting.renderer.frame import ProgramText
from es_lighting.renderer.materials.material_inputs import MaterialInputs
from es_lighting.scene.values import Stage
from es_lighting.source import text_of

_MADE_FOR = "// es-lighting made this for:"
_RENAMED = {
    "uModel": "uMMatrix",
    "uModelViewProjection": "uMVPMatrix",
    "uViewProjection": "uVPMatrix",
    "uLightPosition": "uPackedLightPosition",
    "uLightDirection": "uPackedLightDirection",
    "uLightFade": "uPackedLightAttenuation",
    "uLightCone": "uPackedLightCone",
    "uLightColors": "uPackedLightColors",
    "uLightEnds": "uPackedLightEnds",
    "uBulge": "uTerminatorOffset",
    "sDiffuseMap": "sLinearDiffuseMap",
    "sEmissionMap": "sLinearEmissionMap",
    "sGgxIntegrals": "sDfgTable",
}


def is_legacy(program: ProgramText) -> bool:
    return _MADE_FOR in text_of(program.vertex)


class LegacyInputs:
    def __init__(self, program: ProgramText, stage: Stage, inputs: MaterialInputs) -> None:
        switches = text_of(program.vertex).partition(_MADE_FOR)[2].partition("\n")[0].split()
        self.renamed = dict(_RENAMED)
        if "SPECULAR_IN_ALPHA" in switches:
            self.renamed["sDiffuseMap"] = "sDiffuseSpecularMap"
        if stage == "per-vertex":
            self.renamed["uRoughness"] = "uMeanRoughness"

        colors = inputs.colors
        constant = inputs.uniform(
            "uSceneAmbient" if "EMISSION" in switches else "uAmbientAndEmission"
        )
        environment = np.array(inputs.uniform("uEnvironmentLight"))
        self.uniforms: dict[str, Any] = {
            "uConstantLight": colors.diffuse if inputs.material.unlit else constant,
            "uEnvironmentDiffuse": environment * colors.diffuse,
            "uEnvironmentSpecular": environment * colors.specular,
        }
        is_premultiplied = "MATERIAL_LAST" not in switches
        material = colors.ambient, colors.diffuse, colors.specular
        self._factors = np.array(material) if is_premultiplied else None

    def light_colors(self, packed: Any) -> dict[str, Any]:
        """Most of them took the lights' colours already multiplied by the material's."""
        return {} if self._factors is None else {"uLightColors": packed * self._factors}
