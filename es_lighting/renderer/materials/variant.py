"""The switches by which the built-in shaders leave out whatever a material does not use."""

from es_lighting.renderer.frame import ProgramText
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.glsl import Switches, program_text
from es_lighting.renderer.materials.context import VariantKey
from es_lighting.renderer.materials.material_inputs import MaterialInputs
from es_lighting.renderer.world.lights import MAX_UNROLLED_LIGHTS, light_switches
from es_lighting.scene.materials import MIN_ROUGHNESS, FresnelMaterial, alpha_of
from es_lighting.scene.types import MAPS
from es_lighting.scene.values import Stage, triple

STAGES: tuple[Stage, ...] = ("per-vertex", "per-fragment")


class Variant:
    """The built-in shaders, specialised for one material on one mesh."""

    def __init__(self, inputs: MaterialInputs, key: VariantKey, *, sheared: bool) -> None:
        self.inputs, self.maps = inputs, inputs.maps
        self._one_object = key.one_object
        self._common = {**_material_switches(inputs, key), "SHEARED": sheared}

    def switches(self, frequency: Frequency, attributes: tuple[str, ...] = ()) -> Switches:
        """`attributes` are those that the instances bring, beyond their mesh and transforms."""
        common = self._common
        per_fragment = frequency in ("per-fragment", "mixed")
        has_lists = frequency in ("light-list", "mixed")
        has_cube, has_irradiance = "aIrradianceUp" in attributes, "aIrradiance" in attributes
        return {
            **common,
            **self.maps.switches(set(MAPS) - (set() if per_fragment else {"normal_map"})),
            "PER_VERTEX": frequency != "per-fragment",
            "PER_FRAGMENT": per_fragment,
            "LIGHT_LISTS": has_lists,
            "SH_LIGHTS": has_lists and int(common["LIGHTS"]) > MAX_UNROLLED_LIGHTS,
            # A uniform that both stages have needs the same precision in both.
            "MEDIUMP": common["MEDIUMP"] and frequency != "mixed",
            "BOUNCE": has_cube or has_irradiance,
            "AMBIENT_CUBE": has_cube,
            "ONE_OBJECT": self._one_object or has_irradiance,
        }

    def program(
        self, frequency: Frequency, attributes: tuple[str, ...], overrides: Switches
    ) -> ProgramText:
        stem = "per-vertex" if frequency == "light-list" else frequency
        vertex = "subdivided" if stem == "per-vertex" and "aCorner0" in attributes else stem
        switches = {**self.switches(frequency, attributes), **overrides}
        return program_text(f"{vertex}.vert", f"{stem}.frag", switches)

    def masked_shadow_program(self) -> ProgramText:
        switches = {**self.switches("per-vertex"), **self.maps.switches({"diffuse_map"})}
        return program_text("passes/cutout.vert", "passes/cutout.frag", switches)


def _material_switches(inputs: MaterialInputs, key: VariantKey) -> Switches:
    material, model, settings = inputs.material, inputs.model, key.render
    has, has_colors = inputs.maps.pictures.__contains__, inputs.mesh.colors is not None
    ggx, alpha, is_lit = model == "ggx", alpha_of(material), not material.unlit
    is_tinted = material.tint_specular and not ggx
    has_base = has("diffuse_map") or has_colors or material.checker is not None
    has_terms = (
        has("occlusion_map") or has("metallic_roughness_map") or (ggx and has("specular_map"))
    )
    return {
        **(key.lights if is_lit else light_switches([])),
        "ROTATED": key.rotated,
        "UNLIT": material.unlit,
        "PHONG": model == "phong",
        "BLINN_PHONG": model == "blinn-phong",
        "GGX": ggx,
        "OWN_F90": ggx and isinstance(material, FresnelMaterial),
        "MIN_ROUGHNESS": str(MIN_ROUGHNESS),
        "ENVIRONMENT_LIGHT": is_lit and any(triple(settings.environment_light)),
        "REFLECTION": inputs.reflects,
        "TINT_SPECULAR": is_tinted,
        "VERTEX_COLOR": has_colors,
        "CHECKER": material.checker is not None,
        "DOUBLE_SIDED": is_lit and material.double_sided,
        "MASK": alpha == "mask",
        "BLEND": alpha == "blend",
        "EXPOSURE": settings.exposure != 1,
        "TONE_MAPPING": settings.tone_mapping == "neutral",
        "SRGB": settings.color_space == "srgb",
        "MEDIUMP": settings.precision == "mediump",
        "BOUNCE_ALONE": key.bounced_alone,
        # These save a texture fetch, varyings or an addition, where the maps allow it.
        "SPECULAR_IN_ALPHA": inputs.maps.specular_in_alpha,
        "SEPARATE_SPECULAR": model != "none"
        and (has("specular_map") or (has_base and not is_tinted)),
        "SEPARATE_TERMS": has_terms,
        "SEPARATE_EMISSION": is_lit and (has_base or has_terms or has("emission_map")),
    }
