"""Pieces for the glTF files that tests make."""

import io

import DracoPy
import meshopt
import numpy as np
from PIL import Image

from tests.formats.samples import HALVES, SQUARE


def png(rows):
    stream = io.BytesIO()
    Image.fromarray(np.array(rows, np.uint8)).save(stream, "PNG")
    return stream.getvalue()


def extension(name, **keys):
    return {"extensions": {f"KHR_materials_{name}": keys}}


def pack_with_draco(gltf, **options):
    """Moves the square, with colours, into a Draco stream."""
    stream = DracoPy.encode(
        np.array(SQUARE, "f4"),
        np.array(HALVES),
        colors=np.array([(255 * x, 51, 0) for x, _, _ in SQUARE], "u1"),
        **options,
    )
    ids = {each["attribute_type"]: each["unique_id"] for each in DracoPy.decode(stream).attributes}
    gltf.attributes["COLOR_0"] = gltf.accessor(SQUARE, "u1", normalized=True)
    for index in (*gltf.attributes.values(), gltf.primitive["indices"]):
        del gltf.tree["accessors"][index]["bufferView"]
    packed = {
        "bufferView": gltf.view(stream),
        "attributes": {"POSITION": ids[0], "COLOR_0": ids[2]},
    }
    gltf.primitive["extensions"] = {"KHR_draco_mesh_compression": packed}
    return packed


def pack_with_meshopt(gltf, name="EXT_meshopt_compression"):
    """Packs the square's positions and indices, and gives it packed normals."""
    gltf.attributes["NORMAL"] = gltf.accessor(SQUARE, "i2", normalized=True)
    normals = meshopt.encode_filter_oct(np.array([(0.6, 0, 0.8, 0)] * 4), 8, 16)
    packs = []
    for view, (rows, mode, kind) in enumerate(
        [
            (np.array(SQUARE, "f4"), "ATTRIBUTES", "NONE"),
            (np.ravel(HALVES).astype("u2"), "TRIANGLES", "NONE"),
            (normals, "ATTRIBUTES", "OCTAHEDRAL"),
        ]
    ):
        size = {"count": len(rows), "byteStride": rows.nbytes // len(rows)}
        stream = gltf.view(meshopt.encode_gltf_buffer(rows, mode))
        packs.append(gltf.tree["bufferViews"][stream] | size | {"mode": mode, "filter": kind})
        gltf.tree["bufferViews"][view] |= size | {"buffer": 1, "extensions": {name: packs[-1]}}
    gltf.tree["extensionsRequired"] = [name]
    return packs


def animate(gltf, node, path, times, values, interpolation="LINEAR", dtype="f4", clip="Move"):
    clips = gltf.tree.setdefault("animations", [])
    if not clips or clips[-1]["name"] != clip:
        clips.append({"name": clip, "channels": [], "samplers": []})
    output = gltf.accessor(values, dtype, normalized=dtype != "f4")
    samplers, target = clips[-1]["samplers"], {"node": node, "path": path}
    clips[-1]["channels"].append({"sampler": len(samplers), "target": target})
    samplers.append({"input": gltf.accessor(times), "output": output})
    samplers[-1]["interpolation"] = interpolation


def add_skin(gltf, joints, weights, nodes, inverse_binds=None):
    """`joints` and `weights` have a multiple of four in a row. `nodes` become the joints."""
    for at in range(len(joints[0]) // 4):
        columns = np.s_[:, 4 * at : 4 * at + 4]
        gltf.attributes[f"JOINTS_{at}"] = gltf.accessor(np.array(joints)[columns], "u2")
        gltf.attributes[f"WEIGHTS_{at}"] = gltf.accessor(np.array(weights)[columns])
    first, gltf.node["skin"] = len(gltf.tree["nodes"]), 0
    gltf.tree["nodes"] += nodes
    gltf.tree["skins"] = [{"joints": list(range(first, first + len(nodes)))}]
    if inverse_binds is not None:
        columns = np.transpose(inverse_binds, (0, 2, 1))
        gltf.tree["skins"][0]["inverseBindMatrices"] = gltf.accessor(columns)


def add_node(gltf, **keys):
    gltf.tree["scenes"][0]["nodes"].append(len(gltf.tree["nodes"]))
    gltf.tree["nodes"].append(keys)


def add_light(gltf, light, **node):
    known = gltf.tree.setdefault("extensions", {"KHR_lights_punctual": {"lights": []}})
    lights = known["KHR_lights_punctual"]["lights"]
    add_node(gltf, extensions={"KHR_lights_punctual": {"light": len(lights)}}, **node)
    lights.append(light)


def add_camera(gltf, lens, kind="perspective", **node):
    cameras = gltf.tree.setdefault("cameras", [])
    add_node(gltf, camera=len(cameras), **node)
    cameras.append({"type": kind, kind: lens})


def set_mesh(gltf, positions, triangles, normals=None):
    gltf.attributes["POSITION"] = gltf.accessor(positions)
    gltf.primitive["indices"] = gltf.accessor(np.ravel(triangles), "u2")
    if normals is not None:
        gltf.attributes["NORMAL"] = gltf.accessor(normals)
