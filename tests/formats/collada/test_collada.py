import numpy as np
import pytest

import es_lighting as es
from es_lighting.scene import limits
from tests.formats.collada.samples import (
    BONE,
    FACE,
    LIGHT_AND_CAMERA,
    LIT,
    SKINNED,
    VERTEX,
    animation,
    collada,
    geometry,
    instance,
    material,
    morph,
    skin,
    source,
)
from tests.formats.models.test_downloads import RED, color_of
from tests.formats.posing import corners_at, shows, uvs_by_position
from tests.formats.samples import SQUARE, SQUARE_TRIANGLES, area_vectors, is_square, mesh_of

X, Y, Z = SQUARE_TRIANGLES.T
WITH_M = f"<node>{instance(M='m')}</node>"


def moved(x, y, z):
    return np.transpose([x, y, z])


def color(term, values):
    return f"<{term}><color>{values}</color></{term}>"


@pytest.mark.parametrize(
    ("tag", "inside"),
    [
        ("triangles", "<p>0 1 2 0 2 3</p>"),
        ("polylist", "<vcount>3 3</vcount><p>0 1 2\n0 2 3</p>"),
        ("polygons", "<p>0 1 2</p><p>0 2 3</p>"),
        ("trifans", "<p>0 1 2 3</p>"),
        ("tristrips", "<p>1 2 0 3</p>"),
    ],
)
def test_every_kind_of_face_is_read_and_lines_are_left_out(load, caplog, tag, inside):
    faces = f"<lines>{VERTEX}<p>0 2</p></lines><{tag}>{VERTEX}{inside}</{tag}>"
    assert is_square(load("a.dae", collada(geometry(faces))))
    assert "without its lines" in caplog.text


@pytest.mark.parametrize("hole", ["4 5 6 7", "7 6 5 4"])
def test_a_polygons_holes_stay_open(load, hole):
    square = np.array(SQUARE)
    positions = [
        *4 * square,
        *np.add(square, (1, 1, 0)),
        *square / 2 + [3, 3, 0],
        *square - [2, 0, 0],
    ]
    rings = f"<p>12 13 14 15</p><ph><p>0 1 2 3</p><h>{hole}</h><h>8 9 10 11</h></ph>"
    mesh = mesh_of(
        load("a.dae", collada(geometry(f"<polygons>{VERTEX}{rings}</polygons>", positions)))
    )
    assert np.abs(area_vectors(mesh)).sum() == area_vectors(mesh)[:, 2].sum() == 1 + 16 - 1 - 0.25


def test_an_accessor_skips_its_offset_and_unnamed_parameters(load):
    params = '<param name="X"/><param/><param name="Y"/><param name="Z"/>'
    text = collada(geometry(positions=[(x, 7, y, z) for x, y, z in SQUARE]))
    text = text.replace('stride="4"/>', f'stride="4" offset="1">{params}</accessor>')
    assert is_square(load("a.dae", text.replace('id="g-p-a">', 'id="g-p-a">8 ')))


@pytest.mark.parametrize("apart", [False, True])
def test_faces_back_to_back_each_show_their_own_material(load, apart):
    back = FACE.replace("0 1 2 3", "0 3 2 1").replace('"M"', '"N"')
    meshes = geometry() + geometry(back, name="h") if apart else geometry(FACE + back)
    shown = instance(M="m") + instance("h", N="n") if apart else instance(M="m", N="n")
    libraries = (
        meshes + material(color("diffuse", "1 0 0 1")) + material(color("diffuse", "0 0 1 1"), "n")
    )
    parts = load("a.dae", collada(libraries, f"<node>{shown}</node>")).parts
    found = {p.material.diffuse: (p.mesh.normals[0, 2], p.material.double_sided) for p in parts}
    assert found == {(1, 0, 0): (1, False), (0, 0, 1): (-1, False)}


@pytest.mark.parametrize(
    ("asset", "transforms", "expected"),
    [
        ("<up_axis>Z_UP</up_axis>", "", moved(X, Z, -Y)),
        ('<unit meter="0.5"/><up_axis>X_UP</up_axis>', "", moved(-Y / 2, X / 2, Z)),
        (
            "",
            "<translate>5 0 0</translate><rotate>0 0 2 90</rotate><scale>2 1 1</scale>",
            moved(5 - Y, 2 * X, Z),
        ),
        ("", "<matrix>1 2 0 5 0 1 0 0 0 0 1 0 0 0 0 1</matrix>", moved(X + 2 * Y + 5, Y, Z)),
        ("", "<lookat>3 0 0 0 0 0 0 1 0</lookat>", moved(Z + 3, Y, -X)),
        ("", "<skew>45 0 1 0 1 0 0</skew>", moved(X + Y, Y, Z)),
    ],
)
def test_nodes_axes_and_units_place_a_mesh(load, asset, transforms, expected):
    assert shows(
        load("a.dae", collada(None, f"<node>{transforms}{instance()}</node>", asset)), expected
    )


def test_a_node_is_instanced_and_may_be_hidden(load):
    library = f'<library_nodes><node id="n">{instance()}</node></library_nodes>'
    hidden = "<extra><technique><visibility>0</visibility></technique></extra>"
    nodes = "".join(
        f'<node><translate>0 0 {z}</translate><instance_node url="#n"/>{extra}</node>'
        for z, extra in enumerate(["", "", hidden])
    )
    assert shows(
        load("a.dae", collada(geometry() + library, nodes)), [*moved(X, Y, Z), *moved(X, Y, Z + 1)]
    )


@pytest.mark.parametrize(
    ("terms", "opacity"),
    [
        (
            color("transparent", "1 1 1 0.5") + "<transparency><float>0.5</float></transparency>",
            0.25,
        ),
        ('<transparent opaque="RGB_ZERO"><color>0.25 0.25 0.25 1</color></transparent>', 0.75),
        (color("transparent", "1 1 1 1") + "<transparency><float>0</float></transparency>", 1),
    ],
)
def test_transparency(load, terms, opacity):
    [part] = load("a.dae", collada(geometry() + material(terms), WITH_M)).parts
    assert part.material.opacity == pytest.approx(opacity)


def test_phong_terms_may_be_parameters_and_lambert_has_no_highlight(load):
    terms = '<specular><param ref="s"/></specular><shininess><float>50</float></shininess>'
    params = '<newparam sid="s"><float4>0.5 0.25 0 1</float4></newparam>'
    for kind, expected in (("blinn", (0.5, 0.25, 0)), ("lambert", (0, 0, 0))):
        text = collada(geometry() + material(terms, "m", kind, params), WITH_M)
        assert load("a.dae", text).parts[0].material.specular == expected


def mapped(image, extra="", sampler="<source>surface</source>"):
    """With sets 1 and 2, and the texture on the second."""
    uvs = np.array(SQUARE)[:, :2]
    sets = "".join(
        f'<input semantic="TEXCOORD" source="#t{n}" offset="0" set="{n}"/>' for n in (1, 2)
    )
    faces = source("t1", uvs / 8) + source("t2", uvs) + FACE.replace(VERTEX, VERTEX + sets)
    params = '<newparam sid="surface"><surface><init_from>i</init_from></surface></newparam>'
    params += f'<newparam sid="sampler"><sampler2D>{sampler}</sampler2D></newparam>'
    extra = f"<extra><technique>{extra}</technique></extra>"
    texture = f'<texture texture="sampler" texcoord="UV">{extra}</texture>'
    bound = instance("g", '<bind_vertex_input semantic="UV" input_set="2"/>', M="m")
    libraries = f'<library_images><image id="i">{image}</image></library_images>' + geometry(faces)
    return collada(
        libraries + material(f"<diffuse>{texture}</diffuse>", params=params),
        f"<node>{bound}</node>",
    )


@pytest.mark.parametrize(
    "text",
    [
        mapped("<init_from>file:///C:/art/red%20paint.png</init_from>"),
        mapped("<init_from><ref>red paint.png</ref></init_from>", "", '<instance_image url="#i"/>'),
        mapped(f"<data>{RED.hex()}</data>"),
    ],
    ids=["1.4", "1.5", "embedded"],
)
def test_a_texture_uses_the_set_that_it_is_bound_to(load, write, text):
    write("red paint.png", RED)
    model = load("a.dae", text)
    assert color_of(model) == [1, 0, 0]
    assert uvs_by_position(model.parts[0]) == [[0, 0], [0, 1], [1, 0], [1, 1]]


def test_a_texture_is_tiled_and_wrapped(load):
    extra, sampler = (
        "<repeatU>3</repeatU><offsetV>0.5</offsetV>",
        "<source>surface</source><wrap_t>MIRROR</wrap_t>",
    )
    [part] = load("a.dae", mapped(f"<data>{RED.hex()}</data>", extra, sampler)).parts
    assert uvs_by_position(part) == [[0, 0.5], [0, 1.5], [3, 0.5], [3, 1.5]]
    assert part.maps["diffuse_map"].info.wrap == ("repeat", "mirror")


def test_a_skin_takes_its_bind_shape_and_its_joints_pose_but_not_its_nodes(load):
    decoy = '<node sid="bone"/>'
    text = collada(geometry() + skin(shape=np.diag([2, 3, 1, 1])), decoy + BONE + SKINNED)
    assert shows(load("a.dae", text), moved(1 - 3 * Y, 2 * X - 1, Z))


@pytest.mark.parametrize(("method", "size"), [("NORMALIZED", 1.5), ("RELATIVE", 2)])
def test_a_skin_bends_a_morph(load, method, size):
    model = load("a.dae", collada(geometry() + morph(method) + skin("morph"), BONE + SKINNED))
    assert shows(model, moved(1 - size * Y, size * X - 1, Z))


def test_a_morphs_weight_is_animated(load):
    libraries = geometry() + morph() + animation("mMORPH_WEIGHT(0)", [0, 4], [0, 1])
    model = load("a.dae", collada(libraries, '<node><instance_controller url="#morph"/></node>'))
    assert shows(model, 1.25 * SQUARE_TRIANGLES, 1)


MOVING = (
    '<node id="n"><translate sid="t">0 0 0</translate><rotate sid="r">0 0 1 0</rotate>'
    f'<matrix sid="m">1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</matrix>{instance()}</node>'
)
EASED = {"OUT_TANGENT": [(4 / 3, 0), (5, 8)], "IN_TANGENT": [(-1, 0), (8 / 3, 8)]}
FLAT = {"OUT_TANGENT": [0, 0], "IN_TANGENT": [0, 0]}


@pytest.mark.parametrize(
    ("library", "expected"),
    [
        (animation("n/t", [0, 4], [(0, 0, 0), (4, 8, 0)]), moved(X + 1, Y + 2, Z)),
        (animation("n/t.Y", [0, 4], [3, 8], "STEP"), moved(X, Y + 3, Z)),
        (animation("n/r.ANGLE", [0, 4], [0, 360]), moved(-Y, X, Z)),
        (animation("n/m", [0, 4], [np.eye(4), np.eye(4) + 8 * np.eye(4, k=3)]), moved(X + 2, Y, Z)),
        (animation("n/m(3)(1)", [0, 4], [0, 8]), moved(X, Y + 2, Z)),
        # A quarter of the way along, 3t² - 2t³ is 5/32.
        (animation("n/t(2)", [0, 4], [0, 8], "BEZIER", **EASED), moved(X, Y, Z + 1.25)),
        (animation("n/t.Z", [0, 4], [0, 8], "HERMITE", **FLAT), moved(X, Y, Z + 1.25)),
    ],
    ids=range(7),
)
def test_any_number_of_a_transform_is_animated(load, library, expected):
    assert shows(load("a.dae", collada(geometry() + library, MOVING)), expected, 1)


def test_clips_are_cut_from_the_animations_that_they_name(load, caplog):
    clips = '<animation_clip name="late" start="2" end="3">'
    clips += '<instance_animation url="#a"/></animation_clip>'
    clips += '<animation_clip id="other"><instance_animation url="#b"/></animation_clip>'
    libraries = animation("n/t.X", [0, 4], [0, 4]) + animation("l/color", [0, 1], [0, 1], name="b")
    libraries += f"<library_animation_clips>{clips}</library_animation_clips>"
    model = load("a.dae", collada(geometry() + libraries, MOVING))
    assert [(clip.name, clip.duration) for clip in model.clips] == [("late", 1)]
    assert corners_at(model, 0.5)[..., 0].min() == 2.5
    assert "without its animation of anything but transforms and morphs" in caplog.text


def test_lights_and_cameras(load):
    model = load(
        "a.dae", collada(geometry() + LIGHT_AND_CAMERA, MOVING + LIT, '<unit meter="0.5"/>')
    )
    [(node, light)], [(_, name, camera)] = model.lights, model.cameras
    assert (model.nodes.names[node], light.type, light.color) == ("rig", "spot", (1, 0.5, 0))
    assert (light.direction, light.outer_angle, light.exponent) == ((0, 0, -1), 30, 3)
    assert light.attenuation == (1, 0, 1)
    assert (name, camera.fov, camera.near, camera.far) == ("Side", pytest.approx(60), 1, 10)


def test_a_part_in_another_file_is_left_out_with_a_notice(load, caplog):
    nodes = f'<node>{instance()}<instance_node url="b.dae#n"/></node>'
    assert is_square(load("a.dae", collada(None, nodes)))
    assert 'the node "b.dae#n" is in another file' in caplog.text


DOUBLING = "".join(
    f'<node id="n{n}">' + f'<instance_node url="#n{n + 1}"/>' * 2 + "</node>" for n in range(40)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (collada(None, '<node id="n"><instance_node url="#n"/></node>'), "instance of itself"),
        (collada(None, DOUBLING), "nodes, over the limit of 1,000"),
        (collada().replace("0 1 2 3", "0 1 2 4"), "index 4 is out of range"),
        (collada().replace("0 1 2 3", "0 1 2"), "do not match its counts"),
        (collada().replace("0 1 2 3", "0 1 2 x"), '"x" is not a number'),
        (collada(geometry() + skin(pairs="0 0 0 0 0 0 1 0"), BONE + SKINNED), "vertex_weights"),
        ("<svg/>", "not Collada"),
    ],
    ids=range(7),
)
def test_a_broken_file_gets_its_cause(load, monkeypatch, text, message):
    monkeypatch.setattr(limits, "NODES", 1000)
    with pytest.raises(es.Error, match=message):
        load("a.dae", text)
