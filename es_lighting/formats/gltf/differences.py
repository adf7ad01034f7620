"""What a glTF document asks for that is not done, and what the user sees instead."""

from es_lighting.formats.gltf.schema import Document
from es_lighting.formats.models.reading import Reading, quoted

_INSTEAD = {
    "KHR_lights_punctual": "the scene's lights are used in place of its own",
    "KHR_materials_anisotropy": "brushed highlights are round",
    "KHR_materials_diffuse_transmission": "light does not glow through thin surfaces",
    "KHR_materials_dispersion": "glass splits no colours",
    "KHR_materials_iridescence": "iridescent surfaces show their base colour",
    "KHR_materials_variants": "only its default variant is shown",
}
# Read, or with no bearing on a still picture.
_UNDERSTOOD = {
    *("KHR_materials_pbrSpecularGlossiness", "KHR_materials_unlit", "KHR_materials_ior"),
    *("KHR_materials_emissive_strength", "KHR_materials_specular", "KHR_materials_sheen"),
    *("KHR_materials_clearcoat", "KHR_materials_transmission", "KHR_materials_volume"),
    *("KHR_texture_transform", "KHR_texture_basisu", "EXT_texture_webp", "EXT_texture_avif"),
    *("MSFT_texture_dds", "KHR_mesh_quantization", "EXT_mesh_gpu_instancing"),
    *("KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"),
    *("KHR_node_visibility", "KHR_animation_pointer", "KHR_xmp", "KHR_xmp_json_ld"),
}
_MOST_NAMED = 5


def note_differences(document: Document, reading: Reading) -> None:
    if document.animations:
        reading.instead("animation is not played, so you see the saved pose")
    if document.cameras:
        reading.instead("the scene's camera is used in place of its own")
    names = {*document.extensions_used, *document.extensions_required} - _UNDERSTOOD
    for name in names & _INSTEAD.keys():
        reading.instead(_INSTEAD[name])
    if unknown := sorted(names - _INSTEAD.keys()):
        listed = ", ".join(map(quoted, unknown[:_MOST_NAMED]))
        reading.instead(
            f"it is drawn as if it had no {listed}{'...' * (len(unknown) > _MOST_NAMED)}"
        )
