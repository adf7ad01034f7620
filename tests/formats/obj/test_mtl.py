import numpy as np
import pytest
from PIL import Image

from es_lighting.formats.models import load_model
from es_lighting.formats.pictures import read_picture
from es_lighting.scene.materials import alpha_of
from tests.formats.gltf.building import png
from tests.formats.samples import MAPPED_OBJ, SQUARE_OBJ, picture

RED = "newmtl wood\nKd 1 0 0\n"


@pytest.fixture
def part(write, load):
    def part(lines, obj=MAPPED_OBJ):
        write("a.mtl", f"newmtl wood\n{lines}")
        [only] = load("a.obj", obj).parts
        return only

    return part


def test_colours_and_shininess_are_kept(part):
    m = part("\tKa 0.1\n  kd 1 0,5 0 # orange\nKs .2 .3 .4\nKe 0 0 2\nNs 96\nillum 2").material
    assert (m.ambient, m.diffuse) == ((0.1, 0.1, 0.1), (1, 0.5, 0))
    assert (m.specular, m.emission, m.shininess) == ((0.2, 0.3, 0.4), (0, 0, 2), 96)


@pytest.mark.parametrize("line", ["", "Ka 0 0 0", "Ka 1.000 1.000 1.000"])
def test_a_placeholder_for_the_ambient_colour_follows_the_diffuse(part, line):
    assert part(f"Kd 1 0 0\n{line}").material.ambient is None


@pytest.mark.parametrize("line", ["Ns 0", "Ns -1", "illum 1"])
def test_a_matte_material_has_no_highlight(part, line):
    material = part(f"Ks 1 1 1\n{line}").material
    assert material.specular == (0, 0, 0)
    assert material.shininess > 0


@pytest.mark.parametrize(
    "line",
    [
        "map_Kd maps/old wood.png",
        "map_kd\t-s 1 1 1 -o 0 0 0 -clamp off -mm 0 1 maps/old wood.png  ",
        "map_Kd maps/old wood.png -bm 0.5",
        'map_Kd "maps/old wood.png"',
        "map_Kd \\\n maps/old wood.png # oak",
        r"map_Kd .\MAPS\Old Wood.PNG",
        r"map_Kd C:\Users\ann\Pictures\old wood.png",
        "map_Kd old wood.png",
    ],
)
def test_a_texture_is_found_as_exporters_name_it(part, write, line, caplog):
    wood = write("maps/old wood.png", picture())
    textured = part(line)
    assert textured.maps["diffuse_map"].source == wood
    assert textured.material.diffuse_map is None
    assert not caplog.text


def test_scale_and_offset_move_the_texture_coordinates(part, write):
    write("2 a.png", picture())
    mesh = part("map_Kd -o 0.5 -s 2 3 1 2 a.png").mesh
    np.testing.assert_allclose(mesh.uvs, [(0.5, 0), (2.5, 0), (2.5, 3)])


def test_a_black_or_absent_colour_does_not_hide_its_map(part, write):
    write("a.png", picture())
    material = part(
        "Kd 0 0 0\nKs 0 0 0\nKe 0 0 0\nmap_Kd a.png\nmap_Ks a.png\nmap_Ke a.png"
    ).material
    assert material.diffuse == material.specular == material.emission == (1, 1, 1)


@pytest.mark.parametrize("keyword", ["norm", "map_Bump -bm 1.0", "bump"])
def test_a_normal_map_is_kept(part, write, keyword):
    write("n.png", picture((150, 120, 250)))
    assert list(part(f"{keyword} n.png").maps) == ["normal_map"]


@pytest.mark.parametrize("color", [(200, 200, 200), (128, 128, 128), (0, 0, 0), (160, 90, 40)])
def test_a_height_map_is_not_taken_for_a_normal_map(part, write, color, caplog):
    write("h.png", picture(color))
    assert part("map_Bump h.png").maps == {}
    assert "those surfaces look smooth" in caplog.text


@pytest.mark.parametrize("content", [None, b"", picture()[:45]], ids=["missing", "empty", "cut"])
def test_a_model_shows_without_its_bad_texture_and_names_it(part, write, content, caplog):
    if content is not None:
        write("oak.png", content)
    bare = part("Kd 1 0 0\nKe 1 1 1\nmap_Kd oak.png\nmap_Ke oak.png")
    assert (bare.maps, bare.material.diffuse, bare.material.emission) == ({}, (1, 0, 0), (0, 0, 0))
    [message] = caplog.messages
    assert "oak.png" in message


def test_a_model_shows_without_its_mtl_and_names_it(load, caplog):
    assert load("a.obj", MAPPED_OBJ).parts[0].material.diffuse == (1, 1, 1)
    [message] = caplog.messages
    assert '"a.mtl" is missing' in message


def test_an_undefined_material_and_a_bad_number_are_named(part, caplog):
    assert part("Kd red").material.diffuse == (1, 1, 1)
    assert 'ignored "kd red"' in caplog.text
    part("Kd 1 0 0", MAPPED_OBJ.replace("wood", "steel"))
    assert 'defines the material "steel"' in caplog.text


@pytest.mark.parametrize(
    ("lines", "file"),
    [
        ("g top\nusemtl wood\nmtllib m.mtl", "m.mtl"),
        ("mtllib My Chair.mtl\nusemtl wood", "my chair.MTL"),
        ("mtllib other.mtl m.mtl\nusemtl wood", "m.mtl"),
        ("mtllib other.mtl\nmtllib sub\\m.mtl\nusemtl WOOD", "sub/m.mtl"),
        ("mtllib before renaming.mtl\nusemtl wood", "a.mtl"),
        ("usemtl wood", "a.mtl"),
        ("mtllib m.mtl", "m.mtl"),
    ],
)
def test_the_material_file_is_found(write, load, lines, file):
    write("other.mtl", "newmtl other")
    write(file, RED)
    assert load("a.obj", f"{lines}\n{SQUARE_OBJ}").parts[0].material.diffuse == (1, 0, 0)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("老 木头", "gbk"), ("Épicéa clair", "cp1252"), ("дуб", "utf-16"), ("дуб", "cp1251")],
)
def test_names_in_any_script_match_across_files(write, name, encoding):
    texture = write(f"{name}/{name}.png", picture())
    write(f"{name}/{name}.mtl", f"newmtl {name}\r\nmap_Kd {name}.png".encode(encoding))
    text = MAPPED_OBJ.replace("a.mtl", f"{name}.mtl").replace("wood", name)
    model = load_model(write(f"{name}/模型.OBJ", text.encode(encoding)))
    assert model.parts[0].maps["diffuse_map"].source == texture


def test_faces_are_gathered_by_material_with_no_crease_between(write, load):
    write("a.mtl", RED + "newmtl blue\nKd 0 0 1\nd 0.5")
    vertices = "mtllib a.mtl\nv 0 0 0\nv 0 1 0\nv 1 0 -.2\nv -1 0 -.2\nv 5 0 0\nv 6 0 0\nv 5 1 0\n"
    faces = "usemtl wood\nf 1 3 2\nusemtl blue\nf 1 2 4\nusemtl wood\nf 5 6 7"
    meshes = {part.name: part.mesh for part in load("a.obj", vertices + faces).parts}
    assert {name: len(m.triangles) for name, m in meshes.items()} == {"wood": 2, "blue": 1}
    np.testing.assert_allclose(meshes["blue"].normals[0], (0, 0, 1), atol=1e-6)


@pytest.mark.parametrize(
    ("lines", "opacity"),
    [("d 0.25", 0.25), ("Tr 0.25", 0.75), ("Tr 1\nd 1", 1), ("d -halo 0,5", 0.5), ("d 7", 1)],
)
def test_d_and_tr_give_the_opacity(part, lines, opacity):
    material = part(lines).material
    assert (material.opacity, alpha_of(material)) == (opacity, "blend" if opacity < 1 else "opaque")


@pytest.mark.parametrize("line", ["d 0", "Tr 1"])
def test_a_model_that_would_be_wholly_invisible_is_drawn_solid(part, line, caplog):
    assert part(line).material.opacity == 1
    assert part(f"{line}\nPr 0.5").ggx[0].opacity == 1
    assert "drawn solid" in caplog.text


@pytest.mark.parametrize(
    ("alphas", "more", "alpha"),
    [
        ([0, 255, 255, 255], "", "mask"),
        ([0, 255, 255, 255], "map_d a.png", "mask"),
        ([0, 255, 255, 255], "d 0.5", "blend"),
        ([0, 100, 100, 255], "", "blend"),
        ([255] * 4, "map_d a.png", "opaque"),
        ([0] * 4, "", "opaque"),
    ],
)
def test_a_diffuse_maps_alpha_cuts_out_or_blends(part, write, alphas, more, alpha):
    write("a.png", png([[(9, 9, 9, level) for level in alphas]]))
    assert alpha_of(part(f"map_Kd a.png\n{more}").material) == alpha


@pytest.mark.parametrize(
    ("option", "pixels"),
    [
        ("", [(0, 0, 0), (255, 255, 255)]),
        ("", [(9, 9, 9, 0), (9, 9, 9, 255)]),
        ("-imfchan g", [(255, 0, 255), (0, 255, 0)]),
    ],
)
@pytest.mark.parametrize(("diffuse", "rgb"), [("map_Kd a.png", [9, 8, 7]), ("", [255] * 3)])
def test_an_opacity_map_becomes_alpha(part, write, option, pixels, diffuse, rgb):
    write("a.png", png([[(9, 8, 7)]]))
    write("d.png", png([pixels]))
    leaf = part(f"d 0\n{diffuse}\nmap_d {option} d.png")
    assert read_picture(leaf.maps["diffuse_map"], largest_side=9).tolist() == [
        [[*rgb, 0], [*rgb, 255]]
    ]
    assert (leaf.material.alpha, leaf.material.opacity) == ("mask", 1)


def test_each_map_keeps_its_own_options(part, write):
    write("n.png", picture((128, 128, 255)))
    mapped = part("map_Kd -clamp on -s 4 4 n.png\nbump -s 2 2 n.png -bm 0.3")
    colors, normal = (mapped.maps[slot].info for slot in ("diffuse_map", "normal_map"))
    assert (colors.wrap, colors.transform) == (("clamp", "clamp"), (2, 0, 0, 0, 2, 0))
    assert (normal.wrap, normal.transform) == (("repeat", "repeat"), None)
    assert (mapped.mesh.uvs.max(), mapped.material.normal_strength) == (2, 0.3)


def test_a_black_beside_a_map_is_a_placeholder_in_a_physical_material_too(part, write):
    write("a.png", picture((9, 9, 9)))
    own = part("Kd 0 0 0\nmap_Kd a.png\nPr 0.5")
    assert own.material.ambient == own.material.diffuse == own.ggx[0].diffuse == (1, 1, 1)


@pytest.mark.parametrize("keyword", ["map_Ke", "map_emissive"])
def test_nothing_glows_without_its_emission_map(part, keyword):
    assert part(f"Ke 1 1 1\n{keyword} gone.png").material.emission == (0, 0, 0)


def test_roughness_and_metal_reach_ggx_unchanged(part):
    material, _ = part("Kd 1 0.5 0\nPr 0.2\nPm 1").ggx
    assert (material.diffuse, material.roughness, material.metallic) == ((1, 0.5, 0), 0.2, 1)


@pytest.mark.parametrize(
    ("lines", "is_cut_out"),
    [("d 1.0", False), ("d 0.5", False), ("Tr 0", False), ("", True), ("d 1\nmap_d t.png", True)],
)
def test_a_colour_maps_alpha_is_opacity_unless_a_number_alone_gives_that(
    write, load, lines, is_cut_out
):
    image = Image.new("RGBA", (2, 2), (255, 0, 0, 0))
    image.putpixel((0, 0), (255, 0, 0, 255))
    image.save(write("t.png", b""))
    write("a.mtl", f"newmtl wood\nmap_Kd t.png\n{lines}\n")
    [part] = load("a.obj", MAPPED_OBJ).parts
    least = read_picture(part.maps["diffuse_map"], largest_side=2)[..., 3].min()
    assert (alpha_of(part.material) != "opaque" and least == 0) == is_cut_out


@pytest.mark.parametrize("tile", ["<UDIM>", "<udim>", "<UVTILE>", "%(UDIM)d", "1001"])
def test_udim_tiles_are_named_as_such(write, load, caplog, tile):
    write("t.1001.png", picture())
    write("t.1002.png", picture())
    write("a.mtl", f"newmtl wood\nmap_Kd t.{tile}.png\n")
    load("a.obj", MAPPED_OBJ)
    [said] = caplog.messages
    assert "UDIM tiles" in said


def test_an_alpha_of_all_zeros_does_not_hide_a_translucent_material(part, write):
    write("a.png", png([[(9, 9, 9, 0)] * 2]))
    glass = part("map_Kd a.png\nmap_d a.png\nd 0.5")
    assert glass.material.opacity == 0.5
    assert (glass.maps["diffuse_map"].source.rgba == (9, 9, 9, 255)).all()
