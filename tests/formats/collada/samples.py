"""Small Collada files."""

import numpy as np

from tests.formats.samples import SQUARE

VERTEX = '<input semantic="VERTEX" source="#v" offset="0"/>'
FACE = f'<polylist material="M">{VERTEX}<vcount>4</vcount><p>0 1 2 3</p></polylist>'


def source(name, rows):
    if isinstance(rows, str):
        return f'<source id="{name}"><Name_array>{rows}</Name_array></source>'
    rows = np.reshape(rows, (len(rows), -1))
    return (
        f'<source id="{name}"><float_array id="{name}-a">{listed(rows)}</float_array>\n'
        f'<technique_common><accessor source="#{name}-a" stride="{rows.shape[1]}"/>'
        "</technique_common></source>\n"
    )


def listed(values):
    return " ".join(map(str, np.ravel(values)))


def inputs(prefix, **sources):
    """The sources, and the inputs that name them."""
    return (
        "".join(source(prefix + name, rows) for name, rows in sources.items()),
        "".join(
            f'<input semantic="{name}" source="#{prefix}{name}" offset="{at}"/>'
            for at, name in enumerate(sources)
        ),
    )


def geometry(faces=FACE, positions=SQUARE, name="g"):
    vertices = f'<vertices id="v"><input semantic="POSITION" source="#{name}-p"/></vertices>'
    return (
        f'<library_geometries><geometry id="{name}"><mesh>{source(f"{name}-p", positions)}'
        f"{vertices}\n{faces}</mesh></geometry></library_geometries>\n"
    )


def material(terms, name="m", kind="phong", params=""):
    return (
        f'<library_effects><effect id="{name}-e"><profile_COMMON>{params}<technique><{kind}>{terms}'
        f"</{kind}></technique></profile_COMMON></effect></library_effects>\n<library_materials>"
        f'<material id="{name}"><instance_effect url="#{name}-e"/></material></library_materials>\n'
    )


def instance(url="g", inside="", **materials):
    bound = "".join(
        f'<instance_material symbol="{symbol}" target="#{name}">{inside}</instance_material>'
        for symbol, name in materials.items()
    )
    return (
        f'<instance_geometry url="#{url}"><bind_material><technique_common>{bound}'
        "</technique_common></bind_material></instance_geometry>"
    )


def collada(libraries=None, nodes=None, asset=""):
    nodes = f"<node>{instance()}</node>" if nodes is None else nodes
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        '<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">\n'
        f"<asset>{asset}</asset>\n{libraries or geometry()}\n<library_visual_scenes>"
        f'<visual_scene id="s">{nodes}</visual_scene></library_visual_scenes>\n'
        '<scene><instance_visual_scene url="#s"/></scene></COLLADA>\n'
    )


def skin(base="g", shape=None, pairs="0 0 0 0 0 0 0 0"):
    """To one joint, which was at x = 1 when it was bound."""
    inverse_bind = np.eye(4) - np.eye(4, k=3)
    sources, joints = inputs("j", JOINT="bone", INV_BIND_MATRIX=[inverse_bind])
    more, weights = inputs("w", JOINT="bone", WEIGHT=[1])
    return (
        f'<library_controllers><controller id="skin"><skin source="#{base}"><bind_shape_matrix>'
        f"{listed(np.eye(4) if shape is None else shape)}</bind_shape_matrix>{sources}{more}"
        f"<joints>{joints}</joints><vertex_weights>{weights}<vcount>1 1 1 1</vcount><v>{pairs}</v>"
        "</vertex_weights></skin></controller></library_controllers>\n"
    )


def morph(method="NORMALIZED"):
    """Half way to a square that is twice as large."""
    sources, targets = inputs("m", MORPH_TARGET="large", MORPH_WEIGHT=[0.5])
    return geometry(positions=2 * np.array(SQUARE), name="large") + (
        f'<library_controllers><controller id="morph"><morph source="#g" method="{method}">'
        f"{sources}<targets>{targets}</targets></morph></controller></library_controllers>\n"
    )


def animation(target, times, values, kind="LINEAR", name="a", **tangents):
    sources, named = inputs(name, INPUT=times, OUTPUT=values, INTERPOLATION=kind, **tangents)
    return (
        f'<library_animations><animation id="{name}">{sources}<sampler id="{name}-s">{named}'
        f'</sampler><channel source="#{name}-s" target="{target}"/></animation>'
        "</library_animations>\n"
    )


BONE = (
    '<node id="b" sid="bone"><translate sid="t">1 0 0</translate>'
    '<rotate sid="r">0 0 1 90</rotate></node>'
)
SKINNED = (
    '<node><translate>9 9 9</translate><instance_controller url="#skin"><skeleton>#b</skeleton>'
    "</instance_controller></node>"
)
LIGHT_AND_CAMERA = (
    '<library_lights><light id="l"><technique_common><spot><color>1 0.5 0</color>'
    "<quadratic_attenuation>0.25</quadratic_attenuation><falloff_angle>60</falloff_angle>"
    "<falloff_exponent>3</falloff_exponent></spot></technique_common></light></library_lights>\n"
    '<library_cameras><camera id="c" name="Side"><optics><technique_common><perspective>'
    "<xfov>90</xfov><aspect_ratio>1.7320508</aspect_ratio><znear>2</znear><zfar>20</zfar>"
    "</perspective></technique_common></optics></camera></library_cameras>\n"
)
LIT = '<node name="rig"><instance_light url="#l"/><instance_camera url="#c"/></node>'
