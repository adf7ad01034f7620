import io

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.formats.models import xml_tree
from es_lighting.scene import limits
from tests.formats.models.test_downloads import GREEN, color_of
from tests.formats.posing import corners_at, shows, uvs_by_position
from tests.formats.samples import SQUARE_TRIANGLES, is_square, mesh_of
from tests.formats.three_mf.samples import BASES, COLORS, TEXTURE, layered, model, package, square

RED, BLUE = [1, 0, 0], [0, 0, 1]


def corner_colors(loaded):
    mesh = mesh_of(loaded)
    return mesh.colors[mesh.triangles].tolist()


def components(number, *inner):
    listed = "".join(f"<component {each}/>" for each in inner)
    return f'<object id="{number}" name="o{number}"><components>{listed}</components></object>'


def test_a_model_stands_upright(load):
    assert is_square(load("a.3mf", package(model(square()))))


def test_parts_in_other_files_have_their_own_ids_and_are_placed_inside_out(load):
    twice = 'p:path="/3D/Objects/A.model" objectid="2" transform="2 0 0 0 2 0 0 0 2 0 0 0"'
    items = '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 5 0 0"/>'
    items += '<item objectid="1" q:path="/3D/Objects/a.model"/>'
    other = model(square() + components(2, 'objectid="1" transform="0 0 1 0 1 0 -1 0 0 0 0 1"'))
    loaded = load(
        "a.3mf", package(model(components(1, twice), items), **{"3D/Objects/a.model": other})
    )
    x, y, z = SQUARE_TRIANGLES.T
    assert shows(loaded, [*SQUARE_TRIANGLES, *np.transpose([5 - 2 * y, 2 * x + 2, z])])
    assert {"o1", "o2"} < set(loaded.nodes.names)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ('pid="5" p1="0"', 'pid="5" p1="1"', [[RED] * 3, [BLUE] * 3]),
        ('p1="0" p2="1" p3="0"', "", [[RED, BLUE, RED], [BLUE] * 3]),
        ("", "", [[BLUE] * 3] * 2),
    ],
)
def test_a_triangle_has_its_own_colours_or_else_its_objects(load, first, second, expected):
    text = model(COLORS + square(first, second, 'pid="5" pindex="1"'))
    assert corner_colors(load("a.3mf", package(text))) == expected


def test_base_materials_and_their_mixtures(load):
    mixed = '<m:compositematerials id="7" matid="6" matindices="1 0"><m:composite values=".1 .3"/>'
    text = f"{BASES}{mixed}</m:compositematerials>" + square('pid="6" p1="1"', 'pid="7" p1="0"')
    glass, mixture = load("a.3mf", package(model(text))).parts
    assert (glass.name, glass.material.diffuse, glass.material.opacity) == (
        "id6_glass",
        (0, 0, 1),
        0.2,
    )
    assert mixture.material.diffuse == pytest.approx((0.75, 0, 0.25))


def test_every_copy_of_a_mesh_has_all_its_materials(load):
    items = '<item objectid="1"/><item objectid="1" transform="1 0 0 0 1 0 0 0 1 5 0 0"/>'
    bases = BASES.replace("FF33", "FF")
    text = model(bases + square('pid="6" p1="0"', 'pid="6" p1="1"'), items)
    loaded = load("a.3mf", package(text))
    assert shows(loaded, [*SQUARE_TRIANGLES, *np.add(SQUARE_TRIANGLES, (5, 0, 0))])
    assert [len(part.mesh.triangles) for part in loaded.parts] == [2, 2]


def test_metallic_display_properties(load):
    shown = '<m:pbmetallicdisplayproperties id="8"><m:pbmetallic metallicness="1" roughness="0.3"/>'
    bases = BASES.replace('id="6"', 'id="6" displaypropertiesid="8"')
    text = f"{bases}{shown}</m:pbmetallicdisplayproperties>" + square('pid="6" p1="0"')
    material, _ = load("a.3mf", package(model(text))).parts[0].ggx
    assert (material.diffuse, material.metallic, material.roughness) == ((1, 0, 0), 1, 0.3)


def test_a_texture_keeps_its_coordinates_and_sampler(load):
    text = model(TEXTURE + square('pid="3" p1="0" p2="1" p3="2"', 'pid="3" p1="0" p2="2" p3="3"'))
    [part] = load("a.3mf", package(text, **{"t a.png": GREEN})).parts
    assert uvs_by_position(part) == [[0, 0], [0, 2], [0.5, 0], [0.5, 2]]
    info = part.maps["diffuse_map"].info
    assert (info.wrap, info.filter) == (("mirror", "clamp"), "nearest")


# Half of the light, in sRGB, is 0.735.
@pytest.mark.parametrize(
    ("pids", "method", "alpha", "texel", "tint"),
    [
        ("5 3", "mix", 255, [0, 1, 0], None),
        ("5 3", "", 128, [0.735, 0.735, 0], None),
        ("6 3", "mix", 0, RED, None),
        ("5 3", "multiply", 255, [0, 1, 0], RED),
    ],
)
def test_a_texture_is_blended_over_the_layer_below(load, pids, method, alpha, texel, tint):
    Image.new("RGBA", (2, 2), (0, 255, 0, alpha)).save(stream := io.BytesIO(), "PNG")
    text = layered(pids, method, ["0", "0 1", "0 2", "0 3"])
    loaded = load("a.3mf", package(text, **{"T a.png": stream.getvalue()}))
    assert color_of(loaded) == pytest.approx(texel, abs=0.01)
    assert corner_colors(loaded) == [[tint] * 3] * 2 if tint else mesh_of(loaded).colors is None


def test_colours_are_blended_by_their_alpha(load):
    loaded = load("a.3mf", package(layered("6 5", "mix", ["0 1"] * 4)))
    assert np.allclose(corner_colors(loaded), [0.735, 0, 0.735], atol=0.01)


def test_what_is_left_out_is_named(load, caplog):
    lattice = square('paint_color="4"').replace("</mesh>", "<b:beamlattice/></mesh>")
    other = square(keys='type="other"').replace('id="1"', 'id="2"')
    both = components(3, 'objectid="1"', 'objectid="2"')
    assert is_square(load("a.3mf", package(model(lattice + other + both, '<item objectid="3"/>'))))
    assert "beam lattices, parts that are not printed, slicer's painted colours" in caplog.text


DOUBLING = "".join(components(n + 1, *[f'objectid="{n}"'] * 2) for n in range(1, 40))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (model(components(1, 'objectid="1"')), "component of itself"),
        (model(square() + DOUBLING, '<item objectid="40"/>'), "nodes, over the limit of 1,000"),
        (
            model(components(1, 'objectid="1" p:path="/../b.model"')),
            'part "/../b.model" is missing',
        ),
        (model(square(), '<item objectid="9"/>'), 'no object "9"'),
        (model(square().replace('v3="3"', 'v3="4"')), "index 4 is out of range"),
        (model(square().replace('v3="3"', "")), "lacks one of v1"),
        (model(square().replace('x="1"', 'x="one"')), '"one" is not a number'),
        (model(COLORS + square('pid="5" p1="2"')), 'outside property group "5"'),
        (model(square(), f'<item objectid="1" transform="{"1e308 " * 12}"/>'), "NaN or infinite"),
    ],
    ids=range(9),
)
def test_a_broken_file_gets_its_cause(load, monkeypatch, text, message):
    monkeypatch.setattr(limits, "NODES", 1000)
    with pytest.raises(es.Error, match=message):
        load("a.3mf", package(text))


@pytest.mark.parametrize(
    ("limit", "message"), [("ARCHIVE_BYTES", "unpacks to"), ("ARCHIVE_FILES", "over 1 files")]
)
def test_the_limits_on_archives_hold(load, monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(es.Error, match=message):
        load("a.3mf", package(model(square())))


@pytest.mark.parametrize("block", [64, 97, 150])
def test_rows_that_are_unlike_their_neighbours_are_read_right(load, monkeypatch, block):
    monkeypatch.setattr(xml_tree, "_BLOCK", block)
    filler = '<vertex x="7" y="7" z="7"/>\n' * 20
    odd = (
        f"<!--{filler}-->" + '<vertex z="3" y="-2" x="1"/><vertex x=\'4\' y="0" z="&#53;"></vertex>'
    )
    text = model(square().replace("</vertices>", f"{filler}{odd}{filler}</vertices>"))
    text = text.replace('v2="2" v3="3"', 'v2="24" v3="25"')
    expected = [SQUARE_TRIANGLES[0], [(0, 0, 0), (1, 3, 2), (4, 5, 0)]]
    found = corners_at(load("a.3mf", package(text)))
    assert np.sort(found, axis=1).tolist() == np.sort(expected, axis=1).tolist()
    with pytest.raises(es.Error, match=f"line {text.count(chr(10)) + 1}: the XML is damaged"):
        load("b.3mf", package(text.replace("</build>", "</built>")))
