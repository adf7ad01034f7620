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
