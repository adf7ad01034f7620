"""The glTF features that are not supported, and what the user sees instead."""

from es_lighting.formats.gltf.schema import Document
from es_lighting.formats.models.context import LoadContext, quoted

_FALLBACKS = {
    "KHR_materials_anisotropy": "brushed highlights are round",
    "KHR_materials_diffuse_transmission": "light does not glow through thin surfaces",
    "KHR_materials_dispersion": "glass splits no colours",
    "KHR_materials_iridescence": "iridescent surfaces show their base colour",
    "KHR_materials_variants": "only its default variant is shown",
}
# These are implemented, or do not affect the picture.
_SUPPORTED = {
    *("KHR_materials_pbrSpecularGlossiness", "KHR_materials_unlit", "KHR_materials_ior"),
    *("KHR_materials_emissive_strength", "KHR_materials_specular", "KHR_materials_sheen"),
    *("KHR_materials_clearcoat", "KHR_materials_transmission", "KHR_materials_volume"),
    *("KHR_texture_transform", "KHR_texture_basisu", "EXT_texture_webp", "EXT_texture_avif"),
    *("MSFT_texture_dds", "KHR_mesh_quantization", "EXT_mesh_gpu_instancing"),
    *("KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"),
    *("KHR_node_visibility", "KHR_animation_pointer", "KHR_xmp", "KHR_xmp_json_ld"),
    "KHR_lights_punctual",
}
_MAX_NAMED = 5


def note_unsupported(document: Document, context: LoadContext) -> None:
    names = {*document.extensions_used, *document.extensions_required} - _SUPPORTED
    for name in names & _FALLBACKS.keys():
        context.note_fallback(_FALLBACKS[name])
    if unknown := sorted(names - _FALLBACKS.keys()):
        listed = ", ".join(map(quoted, unknown[:_MAX_NAMED]))
        context.note_fallback(
            f"it is drawn as if it had no {listed}{'...' * (len(unknown) > _MAX_NAMED)}"
        )
