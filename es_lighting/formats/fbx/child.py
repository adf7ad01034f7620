"""Run as a script: reads one file with ufbx, and writes what `schema` describes, as MessagePack.

A crash then ends only this process. It imports neither numpy nor es_lighting, to start quickly.
"""

import ctypes
import gc
import os
import sys
from array import array
from contextlib import suppress
from itertools import chain
from typing import Any

import ufbx
from msgspec import msgpack

Record = dict[str, Any]

_PHONG_MAPS = (
    *("diffuse_color", "diffuse_factor", "specular_color", "specular_factor", "specular_exponent"),
    *("emission_color", "emission_factor", "transparency_color", "transparency_factor"),
    *("normal_map", "bump", "displacement", "ambient_color", "reflection_color"),
    "reflection_factor",
)
_PBR_MAPS = (
    *("base_color", "base_factor", "metalness", "roughness", "glossiness", "emission_color"),
    *("emission_factor", "opacity", "normal_map", "ambient_occlusion", "displacement_map"),
)
_TRANSFORM_PROPERTIES = ("Lcl ", "Rotation", "Scaling", "PreRotation", "PostRotation")
_DAMAGE = ("TRUNCATED_ARRAY", "MISSING_GEOMETRY_DATA", "BAD_BASE64_CONTENT")
_DUAL = ("DUAL_QUATERNION", "BLENDED_DQ_LINEAR")
_NOT_DRAWN = {
    "line_curves": "lines",
    "nurbs_curves": "curves",
    "nurbs_surfaces": "NURBS surfaces",
    "cache_deformers": "vertex caches",
    "constraints": "constraints",
}


def _pin(*objects: object) -> None:
    """ufbx 0.0.5 hands out elements without counting the reference, so Python frees them early.

    An object starts with its count of references. Raised so far, that never comes down to zero.
    """
    for each in objects:
        ctypes.c_ssize_t.from_address(id(each)).value += 2**29


def _read(data: bytes, most_triangles: int, most_nodes: int) -> Record:
    scene = ufbx.load_memory(
        data,
        file_format=ufbx.FileFormat.FBX,
        target_axes=ufbx.axes_right_handed_y_up,
        index_error_handling=ufbx.IndexErrorHandling.NO_INDEX,
        inherit_mode_handling=ufbx.InheritModeHandling.COMPENSATE,
        scale_helper_name="scale",
        allow_missing_vertex_position=True,
        skip_skin_vertices=True,
        skip_mesh_parts=True,
    )
    _pin(scene, *scene.elements)
    counts = {
        "triangle_count": sum(mesh.num_triangles for mesh in scene.meshes if len(mesh.instances)),
        "node_count": len(scene.nodes),
    }
    if counts["triangle_count"] > most_triangles or counts["node_count"] > most_nodes:
        return counts
    layers = scene.display_layers
    hidden = {node.typed_id for layer in layers if not layer.visible for node in layer.nodes}
    for group in scene.lod_groups:  # all but the finest level
        hidden.update(e.typed_id for node in group.instances for e in list(node.children)[1:])
    return counts | {
        "metres": scene.settings.unit_meters,
        "is_from_blender": scene.metadata.exporter == ufbx.Exporter.BLENDER_BINARY,
        "nodes": [_node(each, each.typed_id in hidden) for each in scene.nodes],
        "meshes": [_mesh(each) if len(each.instances) else None for each in scene.meshes],
        "materials": list(map(_material, scene.materials)),
        "textures": list(map(_texture, scene.textures)),
        "embedded": [_file(each) for each in scene.videos if each.content],
        "lights": list(map(_light, scene.lights)),
        "cameras": list(map(_camera, scene.cameras)),
        "targets": _targets(scene) if len(scene.lights) + len(scene.cameras) else {},
        "clips": [_clip(scene, each) for each in scene.anim_stacks],
        "skipped": sorted(_skipped(scene)),
        "damage": [e.description for e in scene.metadata.warnings if e.type.name in _DAMAGE],
    }


def _skipped(scene: Any) -> set[str]:
    skipped = {words for name, words in _NOT_DRAWN.items() if len(getattr(scene, name))}
    for each in (prop for layer in scene.anim_layers for prop in layer.anim_props):
        changes = any(c and c.min_value != c.max_value for c in each.anim_value.curves)
        if changes and not each.prop_name.startswith((*_TRANSFORM_PROPERTIES, "DeformPercent")):
            skipped.add("animation of anything but transforms and morphs")
    return skipped


def _targets(scene: Any) -> dict[int, int]:
    links = ((e.dst, e.src) for e in scene.connections_dst if e.dst_prop == "LookAtProperty")
    return {_id(a): _id(b) for a, b in links if type(a) is type(b) is ufbx.Node}


def _node(node: Any, is_hidden: bool) -> Record:
    return {
        "name": "root" if node.is_root else node.name,
        "parent": _id(node.parent),
        "transform": _flat(node.local_transform),
        "geometry_matrix": _flat(node.geometry_to_node),
        "visible": node.visible and bool(_number(node, "Show", 1)) and not is_hidden,
        "inherits_visibility": bool(_number(node, "Visibility Inheritance", 1)),
        "mesh": _id(node.mesh),
        "materials": list(map(_id, node.materials)),
    }


def _mesh(mesh: Any) -> Record:
    skins = [each for each in mesh.skin_deformers if len(each.clusters)]
    return {
        "positions": _buffer(mesh.vertices),
        "corners": _integers(mesh.vertex_indices),
        "faces": _buffer(mesh.faces),
        "face_materials": _integers(mesh.face_material),
        "holes": _buffer(mesh.face_hole),
        "normals": _attribute(mesh.vertex_normal),
        "colors": _attribute(mesh.vertex_color),
        "uv_sets": [(each.name, _attribute(each.vertex_uv)) for each in mesh.uv_sets],
        "clusters": [_cluster(each) for skin in skins[:1] for each in skin.clusters],
        "skin_count": len(skins),
        "has_dual_quaternions": any(each.skinning_method.name in _DUAL for each in skins),
        "channels": [_channel(each) for blend in mesh.blend_deformers for each in blend.channels],
    }


def _attribute(attribute: Any) -> Record | None:
    if not attribute.exists:
        return None
    return {"values": _buffer(attribute.values), "indices": _integers(attribute.indices)}


def _cluster(cluster: Any) -> Record:
    return {
        "node": _id(cluster.bone_node),
        "inverse_bind": _flat(cluster.geometry_to_bone),
        "positions": _integers(cluster.vertices),
        "weights": _buffer(cluster.weights),
    }


def _channel(channel: Any) -> Record:
    shapes = [
        {
            "full_weight": key.target_weight,
            "positions": _integers(key.shape.offset_vertices),
            "offsets": _buffer(key.shape.position_offsets),
            "normal_offsets": _buffer(key.shape.normal_offsets),
        }
        for key in channel.keyframes
    ]
    return {"id": channel.element_id, "weight": channel.weight, "shapes": shapes}


def _material(material: Any) -> Record:
    is_pbr = material.features.pbr.enabled
    maps = {name: getattr(material.fbx, name) for name in _PHONG_MAPS}
    if is_pbr:
        own = {name: getattr(material.pbr, name) for name in _PBR_MAPS}
        maps |= {name: each for name, each in own.items() if each.has_value or each.texture}
    values = {
        name: list(each.value_vec4)[:3] if each.value_components > 1 else [each.value_vec4.x] * 3
        for name, each in maps.items()
        if each.has_value
    }
    if (opacity := _number(material, "Opacity", -1)) >= 0:
        values.setdefault("opacity", [opacity] * 3)
    return {
        "name": material.name,
        "is_pbr": is_pbr,
        "is_lambert": material.shader_type == ufbx.ShaderType.FBX_LAMBERT,
        "values": values,
        "textures": {k: _id(v.texture) for k, v in maps.items() if v.texture and v.texture_enabled},
    }


def _texture(texture: Any) -> Record:
    def vector(name: str, default: float) -> list[float]:
        found = _property(texture, name)
        return list(found.value_vec4)[:3] if found else [default] * 3

    return _file(texture) | {
        "layers": list(map(_id, texture.file_textures)),
        "uv_name": texture.uv_set,
        "clamps": [each == ufbx.WrapMode.CLAMP for each in (texture.wrap_u, texture.wrap_v)],
        # Not its `uv_transform`, which collapses to a line where U and V are swapped.
        "translation": vector("Translation", 0),
        "rotation": vector("Rotation", 0),
        "scaling": vector("Scaling", 1),
        "rotation_pivot": vector("TextureRotationPivot", 0),
        "scaling_pivot": vector("TextureScalingPivot", 0),
        "swaps": bool(_number(texture, "UVSwap", 0)),
    }


def _file(source: Any) -> Record:
    name = source.raw_relative_filename or source.raw_absolute_filename
    return {"name": name, "content": source.content}


def _light(light: Any) -> Record:
    names = ("color", "intensity", "inner_angle", "outer_angle", "cast_light")
    return {name: getattr(light, name) for name in names} | {
        "nodes": list(map(_id, light.instances)),
        "type": light.type.name.lower(),
        "decay": int(light.decay),
    }


def _camera(camera: Any) -> Record:
    is_orthographic = camera.projection_mode == ufbx.ProjectionMode.ORTHOGRAPHIC
    return {
        "nodes": list(map(_id, camera.instances)),
        "fov": camera.field_of_view_deg.y,
        "ortho_height": camera.orthographic_size.y if is_orthographic else None,
        "near": camera.near_plane,
        "far": camera.far_plane,
    }


def _clip(scene: Any, stack: Any) -> Record:
    _pin(baked := ufbx.bake_anim(scene, stack.anim, trim_start_time=True))
    return {
        "name": stack.name,
        "duration": baked.playback_duration,
        "nodes": [
            (
                each.typed_id,
                *map(_keys, (each.translation_keys, each.rotation_keys, each.scale_keys)),
            )
            for each in baked.nodes
        ],
        "percents": {
            element.element_id: _keys(each.keys)
            for element in baked.elements
            for each in element.props
            if each.name == "DeformPercent"
        },
    }


def _keys(keys: Any) -> bytes:
    return array("d", chain.from_iterable((key.time, *key.value) for key in keys)).tobytes()


def _property(element: Any, name: str) -> Any:
    return ufbx.find_prop(element.props, name)


def _number(element: Any, name: str, default: float) -> float:
    found = _property(element, name)
    return float(found.value_vec4.x) if found else default


def _id(element: Any) -> int:
    return -1 if element is None else int(element.typed_id)


def _flat(vectors: Any) -> list[float]:
    return list(chain.from_iterable(vectors))


def _buffer(values: Any) -> bytes:
    return bytes(memoryview(values)) if len(values) else b""


def _integers(values: Any) -> bytes:
    return array("I", values).tobytes()  # these lists have no buffer


def _main(most_triangles: int, most_nodes: int, most_bytes: int) -> None:
    gc.disable()
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    try:
        answer = _read(sys.stdin.buffer.read(), most_triangles, most_nodes)
    except ufbx.UfbxError as error:
        answer = {"error": str(error)}
    sys.stdout.buffer.write(msgpack.encode(answer))
    sys.stdout.buffer.flush()
    os._exit(0)  # the binding crashes if Python tidies up


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))
