"""Small text FBX files. The mesh has id 1, and its node id 2."""

import base64

import numpy as np

from tests.formats.samples import SQUARE

SECOND = 46_186_158_000


def array(name, values):
    return f"{name}: *{np.size(values)} {{\n a: {','.join(map(str, np.ravel(values)))}\n}}\n"


def properties(**values):
    """An underscore in a name stands for a space."""

    def line(name, value):
        text = f'"{value}"' if isinstance(value, str) else ",".join(map(str, np.ravel(value)))
        return f'P: "{name.replace("_", " ")}", "", "", "A",{text}\n'

    return f"Properties70: {{\n{''.join(line(*each) for each in values.items())}}}\n"


def element(kind, number, name="", subtype="", body="", **values):
    return f'{kind}: {number}, "{kind}::{name}", "{subtype}" {{\n{properties(**values)}{body}}}\n'


def layer(kind, at, name, mapping, data):
    reference = "IndexToDirect" if kind == "Material" else "Direct"
    return (
        f'LayerElement{kind}: {at} {{\nName: "{name}"\nMappingInformationType: "{mapping}"\n'
        f'ReferenceInformationType: "{reference}"\n{data}}}\n'
        f'Layer: {at} {{\nLayerElement: {{\nType: "LayerElement{kind}"\nTypedIndex: {at}\n}}\n}}\n'
    )


def mesh(body="", corners=(0, 1, 2, -4)):
    arrays = array("Vertices", SQUARE) + array("PolygonVertexIndex", corners)
    return element("Geometry", 1, "square", "Mesh", arrays + body)


def node(number=2, name="square", **values):
    return element("Model", number, name, "Mesh", **values)


def fbx(objects, *links, creator="a test", **settings):
    """A link is a source, a destination, and perhaps the destination's property."""
    lines = (
        f'C: "OP",{a},{b}, "{rest[0]}"\n' if rest else f'C: "OO",{a},{b}\n'
        for a, b, *rest in links or SHOWN
    )
    return (
        f"; FBX 7.4.0 project file\n"
        f'FBXHeaderExtension: {{\nFBXVersion: 7400\nCreator: "{creator}"\n}}\n'
        f"GlobalSettings: {{\n{properties(**AXES | settings)}}}\n"
        f"Objects: {{\n{objects}}}\nConnections: {{\n{''.join(lines)}}}\n"
    )


def textured(picture=None, creator="a test", name="wood", **values):
    """With two sets of coordinates: "light", which is small, and "paint"."""
    uvs = np.array(SQUARE)[:, :2]
    sets = layer("UV", 0, "light", "ByPolygonVertex", array("UV", uvs / 8))
    sets += layer("UV", 1, "paint", "ByPolygonVertex", array("UV", uvs))
    file = 'RelativeFilename: "art\\wood.png"\n'
    objects = mesh(sets) + node() + element("Material", 3, name)
    objects += element("Texture", 4, body=file, **values)
    if picture:
        content = f'Content: ,\n "{base64.b64encode(picture).decode()}"\n'
        objects += element("Video", 5, "", "Clip", file + content)
    return fbx(objects, *SHOWN, (3, 2), (4, 3, "DiffuseColor"), creator=creator)


def animated(target, name, curve, values, times=(0, 4), stack=(0, 4)):
    """The objects and links of a clip with one linear curve."""
    keys = array("KeyTime", np.multiply(times, SECOND)) + array("KeyValueFloat", values)
    keys += array("KeyAttrFlags", [4]) + array("KeyAttrDataFloat", [0] * 4)
    keys += array("KeyAttrRefCount", [len(values)])
    start, stop = np.multiply(stack, SECOND)
    objects = element("AnimationStack", 20, "Take", LocalStart=start, LocalStop=stop)
    objects += element("AnimationLayer", 21) + element("AnimationCurveNode", 22)
    objects += element("AnimationCurve", 23, body=keys)
    return objects, [(21, 20), (22, 21), (22, target, name), (23, 22, f"d|{curve}")]


def shapes(percent, *offsets, full=(100,)):
    """One channel, 11, whose shapes each move the whole square along Z."""
    objects = element("Deformer", 10, "", "BlendShape")
    objects += element(
        "Deformer", 11, "", "BlendShapeChannel", array("FullWeights", full), DeformPercent=percent
    )
    for at, z in enumerate(offsets):
        body = array("Indexes", range(4)) + array("Vertices", [(0, 0, z)] * 4)
        objects += element("Geometry", 12 + at, "", "Shape", body)
    return objects, [(10, 1), (11, 10), *((12 + at, 11) for at in range(len(offsets)))]


def skin(vertices=range(4)):
    """To a bone, 8, that was bound at x = 1, and has since turned a quarter about Z."""
    bound = np.eye(4) + np.eye(4, k=-3)
    body = array("Indexes", vertices) + array("Weights", [1] * len(vertices))
    body += array("Transform", np.linalg.inv(bound)) + array("TransformLink", bound)
    objects = element("Deformer", 6, "", "Skin") + element("Deformer", 7, "", "Cluster", body)
    objects += node(8, "bone", Lcl_Translation=(1, 0, 0), Lcl_Rotation=(0, 0, 90))
    return objects, [(6, 1), (7, 6), (8, 7), (8, 0)]


def combined(*features, **values):
    objects = mesh() + node(**values) + "".join(objects for objects, _ in features)
    return fbx(objects, *SHOWN, *(link for _, links in features for link in links))


SHOWN = (1, 2), (2, 0)
AXES = {
    "UpAxis": 1,
    "FrontAxis": 2,
    "CoordAxis": 0,
    "UpAxisSign": 1,
    "FrontAxisSign": 1,
    "CoordAxisSign": 1,
}
LIGHT_AND_CAMERA = (
    element(
        "NodeAttribute",
        30,
        "",
        "Light",
        LightType=2,
        Intensity=50,
        DecayType=2,
        InnerAngle=20,
        OuterAngle=60,
    )
    + element(
        "NodeAttribute", 31, "", "Camera", ApertureMode=2, FieldOfView=30, NearPlane=2, FarPlane=20
    )
    + node(32, "lamp")
    + node(33, "Side"),
    [(30, 32), (31, 33), (32, 0), (33, 0)],
)
