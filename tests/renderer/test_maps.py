"""Normal and specular maps, reflections, sRGB and multisampling."""

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from tests.making import middle, png, sun, wall

TILT = np.array([0.48, 0.36, 0.8])


def bumpy_wall(tmp_path):
    texel = np.round((TILT + 1) * 127.5)
    return wall([sun(specular=0)], normal_map=png(tmp_path / "n.png", [[texel]]))


def normal_seen(draw, scene):
    """Three lights tell the three parts of the normal in the middle."""
    ways = np.array([(0.6, 0, 0.8), (0, 0.6, 0.8), (0, 0, 1)])
    levels = []
    for way in ways:
        scene.lights[0].direction = -way
        levels.append(middle(draw(scene))[0] / 255)
    return np.linalg.solve(ways, levels)


@pytest.mark.parametrize(
    ("scale", "signs"),
    [
        ((8, 8, 8), (1, 1, 1)),
        ((9, 2, 0.3), (1, 1, 1)),
        ((-8, 3, 1), (-1, 1, 1)),
        ((8, -3, 1), (1, -1, 1)),
    ],
)
def test_a_normal_map_follows_u_and_v_under_any_scale(draw, tmp_path, scale, signs):
    scene = bumpy_wall(tmp_path)
    scene.objects[0].scale = scale
    assert normal_seen(draw, scene) == pytest.approx(TILT * signs, abs=0.02)


@pytest.mark.parametrize(("x", "sign"), [(0.1, 1), (-0.1, -1)])
def test_a_normal_map_is_right_on_both_sides_of_a_mirror_line(draw, tmp_path, x, sign):
    (tmp_path / "wings.obj").write_text(
        "v 0 -5 0\nv 0 5 0\nv 5 0 0\nv -5 0 0\n"
        "vt 0 0\nvt 0 1\nvt 1 0.5\nf 1/1 3/3 2/2\nf 1/1 2/2 4/3\n"
    )
    scene = bumpy_wall(tmp_path)
    scene.objects = [es.Object(model=tmp_path / "wings.obj", material="wall", position=(-x, 0, 0))]
    assert normal_seen(draw, scene) == pytest.approx(TILT * (sign, 1, 1), abs=0.02)


def test_per_vertex_shading_cannot_show_a_normal_map(draw, tmp_path):
    assert middle(draw(bumpy_wall(tmp_path), "per-vertex")).tolist() == [255] * 3


@pytest.fixture
def mirror(tmp_path):
    """Its environment's red rises with u, its green with v, and its blue is a band at the seam."""
    v, u = (np.mgrid[63:-1:-1, :128] + 0.5) / [[[64]], [[128]]]
    rows = np.dstack([u, v, np.abs(u - 0.5) > 0.4]) * 255
    return wall([], render={"environment": png(tmp_path / "sky.png", rows.round())}, reflectivity=1)


@pytest.mark.parametrize("shading", ["per-vertex", "per-fragment"])
@pytest.mark.parametrize(
    ("eye", "u", "v"),
    [((-3, 0, 3), 7 / 8, 1 / 2), ((3, 0, 3), 1 / 8, 1 / 2), ((-2, -(8**0.5), 2), 7 / 8, 3 / 4)],
)
def test_a_mirror_shows_the_part_of_the_environment_that_the_ray_meets(
    draw, mirror, shading, eye, u, v
):
    mirror.camera.position = eye
    assert middle(draw(mirror, shading))[:2] == pytest.approx((255 * u, 255 * v), abs=2)


def test_a_reflection_has_no_seam_where_the_environment_wraps(draw, mirror):
    for width in (64, 65, 66):  # so that the seam falls inside a block of 2×2 pixels
        assert draw(mirror, size=(width, 64))[..., 2].min() == 255


def test_a_reflection_map_masks_the_reflection(draw, mirror, tmp_path):
    mirror.materials["wall"] = es.Material(
        reflection_map=png(tmp_path / "m.png", [[(0, 255, 102)]])
    )
    assert middle(draw(mirror)) == pytest.approx((0, 127.5, 102), abs=1)


@pytest.mark.parametrize("shading", ["per-vertex", "per-fragment"])
@pytest.mark.parametrize("shine", [(80, 80, 80), (80, 40, 0)], ids=["carried-in-alpha", "coloured"])
def test_a_specular_map_scales_the_highlight_alone(draw, tmp_path, shading, shine):
    base = (100, 50, 20)
    scene = wall(
        [sun()],
        diffuse_map=png(tmp_path / "d.png", [[base]]),
        specular_map=png(tmp_path / "s.png", [[shine]]),
    )
    assert np.abs(middle(draw(scene, shading)) - np.add(base, shine)).max() <= 1


def tiles(paths):
    """A row of unlit squares, each with one of the pictures."""
    count = len(paths)
    return es.Scene(
        camera=es.Camera(position=(0, 0, 5), target=(0, 0, 0), ortho_height=1),
        objects=[
            es.Object(
                shape="cube",
                position=(at - (count - 1) / 2, 0, 0),
                material=es.Material(diffuse=1, diffuse_map=path, unlit=True),
            )
            for at, path in enumerate(paths)
        ],
    )


def test_pictures_that_are_decoded_together_each_reach_their_own_material(tmp_path):
    colors, limit = np.random.default_rng(1).integers(0, 256, (9, 3)), Image.MAX_IMAGE_PIXELS
    paths = [png(tmp_path / f"{at}.png", [[color]]) for at, color in enumerate(colors)]
    picture = np.asarray(es.render(tiles(paths * 2), (18 * 4, 4)))
    assert (picture[2, 2::4] == np.tile(colors, (2, 1))).all()
    assert limit == Image.MAX_IMAGE_PIXELS


def test_srgb_writes_linear_half_as_188_and_leaves_the_background(draw):
    scene = wall([], render={"color_space": "srgb", "background": 0.2}, emission=(0.5, 0.002, 0))
    scene.objects[0].scale = 1
    picture = draw(scene)
    assert (middle(picture).tolist(), picture[0, 0].tolist()) == ([188, 7, 0], [51] * 3)


def test_srgb_decodes_colour_pictures_but_not_masks(draw, tmp_path):
    half = png(tmp_path / "half.png", [[(188, 188, 188)]])
    light = sun(diffuse=(0.5, 0, 0), specular=(0, 0.5, 0))
    maps = {"diffuse_map": half, "specular_map": half, "emission_map": half}
    scene = wall([light], render={"color_space": "srgb"}, emission=(0, 0, 0.5), **maps)
    linear = np.array([0.25, 0.5 * 188 / 255, 0.25])
    assert middle(draw(scene)) == pytest.approx(255 * (1.055 * linear ** (1 / 2.4) - 0.055), abs=1)


def test_samples_soften_outlines_and_are_lowered_to_the_devices_with_a_notice(caplog):
    scene = es.Scene(
        render=es.RenderSettings(ambient=1), lights=[], objects=[es.Object(shape="cube")]
    )
    assert len(np.unique(es.render(scene, (64, 64)))) == 2
    scene.render.samples = 64
    assert len(np.unique(es.render(scene, (64, 64)))) > 3
    assert "render.samples: this device has" in caplog.text


def test_a_damaged_picture_among_several_is_named_and_draws_once_it_is_mended(draw, tmp_path):
    red, green = png(tmp_path / "red.png", [[(255, 0, 0)]]), tmp_path / "green.png"
    green.write_bytes(b"not yet")
    scene = wall([sun()], diffuse_map=red, emission_map=green, emission=1, specular=0)
    with pytest.raises(es.Error, match=r"green.png: this is not a picture"):
        draw(scene)
    png(green, [[(0, 255, 0)]])
    assert middle(draw(scene))[:3].tolist() == [255, 255, 0]
