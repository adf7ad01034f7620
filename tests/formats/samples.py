"""Small model files, and ways to compare what they load as."""

import base64
import io
import json
import struct

import numpy as np
from PIL import Image

SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
HALVES = [(0, 1, 2), (0, 2, 3)]
SQUARE_TRIANGLES = np.array(SQUARE, float)[np.array(HALVES)]
SQUARE_OBJ = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n"
MAPPED_OBJ = """mtllib a.mtl
v 0 0 0
v 1 0 0
v 1 1 0
vt 0 0
vt 1 0
vt 1 1
vn 0 0 1
usemtl wood
f 1/1/1 2/2/1 3/3/1
"""


def mesh_of(model):
    [part] = model.parts
    return part.mesh


def triangles_of(source):
    """Corner positions in an order that ignores numbering but not winding."""
    if hasattr(source, "parts"):
        source = np.concatenate([p.mesh.positions[p.mesh.triangles] for p in source.parts])
    rows = np.round(np.asarray(source, float), 5).tolist()
    return sorted(min(row[i:] + row[:i] for i in range(3)) for row in rows)


def is_square(model):
    return triangles_of(model) == triangles_of(SQUARE_TRIANGLES)


def area_vectors(mesh):
    a, b, c = mesh.positions[mesh.triangles.T].astype(float)
    return np.cross(b - a, c - a) / 2


def picture(color=(200, 100, 50)):
    stream = io.BytesIO()
    Image.new("RGB", (4, 4), color).save(stream, "PNG")
    return stream.getvalue()


def data_uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def text_stl(triangles=SQUARE_TRIANGLES, name="square"):
    facets = (
        "facet normal 0 0 0\n outer loop\n"
        + "".join(f"  vertex {x} {y} {z}\n" for x, y, z in triangle)
        + " endloop\nendfacet\n"
        for triangle in triangles
    )
    return f"solid {name}\n{''.join(facets)}endsolid {name}\n"


def binary_stl(triangles=SQUARE_TRIANGLES, header=b"", count=None, attribute=0):
    facets = (struct.pack("<12fH", 0, 0, 0, *np.ravel(t), attribute) for t in triangles)
    return struct.pack("<80sI", header, len(triangles) if count is None else count) + b"".join(
        facets
    )


def ply(form="ascii", vertices=SQUARE, faces=HALVES, vertex_extra=(), face_extra=()):
    """An extra is a property's declaration and its value in each row."""
    xyz = [(f"float {name}", [v[axis] for v in vertices]) for axis, name in enumerate("xyz")]
    elements = {
        "vertex": [*xyz, *vertex_extra],
        "face": [("list uchar int vertex_indices", faces), *face_extra],
    }
    header, body = f"ply\nformat {form} 1.0\n", b""
    for name, properties in elements.items():
        header += f"element {name} {len(properties[0][1])}\n"
        header += "".join(f"property {declared}\n" for declared, _ in properties)
        for row in zip(*(values for _, values in properties), strict=True):
            codes, numbers = ">" if "big" in form else "<", []
            for (declared, _), value in zip(properties, row, strict=True):
                code = {"float": "f", "uchar": "B", "int": "i"}[declared.split()[-2]]
                is_list = declared.startswith("list")
                codes += "B" + code * len(value) if is_list else code
                numbers += [len(value), *value] if is_list else [value]
            line = " ".join(map(str, numbers)).encode() + b"\n"
            body += line if form == "ascii" else struct.pack(codes, *numbers)
    return f"{header}end_header\n".encode() + body


class Gltf:
    """A square in one node, to be changed before it is saved."""

    def __init__(self):
        self.data = b""
        self.tree = {"asset": {"version": "2.0"}, "accessors": [], "bufferViews": []}
        self.attributes = {"POSITION": self.accessor(SQUARE)}
        self.primitive = {"attributes": self.attributes}
        self.primitive["indices"] = self.accessor(np.ravel(HALVES), "u2")
        self.node = {"mesh": 0}
        self.tree["meshes"] = [{"primitives": [self.primitive]}]
        self.tree |= {"nodes": [self.node], "scenes": [{"nodes": [0]}]}

    def view(self, data, **more):
        view = {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data), **more}
        self.data += data + bytes(-len(data) % 4)
        self.tree["bufferViews"].append(view)
        return len(self.tree["bufferViews"]) - 1

    def accessor(self, rows, dtype="f4", **more):
        rows = np.array(rows, dtype).reshape(len(rows), -1)
        self.tree["accessors"].append(
            {
                "bufferView": self.view(rows.tobytes()),
                "componentType": {"u1": 5121, "i2": 5122, "u2": 5123, "f4": 5126}[dtype],
                "count": len(rows),
                "type": {1: "SCALAR", 16: "MAT4"}.get(rows.shape[1], f"VEC{rows.shape[1]}"),
                **more,
            }
        )
        return len(self.tree["accessors"]) - 1

    def texture(self, color=(200, 100, 50), **image):
        self.attributes.setdefault("TEXCOORD_0", self.accessor([row[:2] for row in SQUARE]))
        images = self.tree.setdefault("images", [])
        images.append(image or {"bufferView": self.view(picture(color))})
        self.tree.setdefault("textures", []).append({"source": len(images) - 1})
        return {"index": len(images) - 1}

    def material(self, pbr=(), **more):
        self.tree["materials"] = [{"pbrMetallicRoughness": dict(pbr), **more}]
        self.primitive["material"] = 0

    def text(self, uri=None):
        buffer = {"uri": uri or data_uri(self.data), "byteLength": len(self.data)}
        return json.dumps(self.tree | {"buffers": [buffer]}, indent=1)

    def binary(self):
        text = json.dumps(self.tree | {"buffers": [{"byteLength": len(self.data)}]}).encode()
        chunks = (b"JSON", text + b" " * (-len(text) % 4)), (b"BIN\0", self.data)
        body = b"".join(struct.pack("<I4s", len(data), kind) + data for kind, data in chunks)
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body
