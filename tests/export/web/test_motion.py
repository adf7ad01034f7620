"""Trees and clips on the page, against `render`."""

from pathlib import Path

import numpy as np
import pytest

import es_lighting as es
from es_lighting.export.web.tracks import TOLERANCE, linear_track
from es_lighting.files import ASSETS
from es_lighting.formats.scenes.motion_flags import MotionFlags
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.scene.animation import Channel, Clip
from tests.export.web.reading import (
    TUTORIAL_PAIR,
    all_bytes,
    assert_matches,
    picture_of,
    single_side,
    slide,
)

REFERENCE = Path(__file__).parents[2] / "reference"
MOVING = str(REFERENCE / "Moving.glb")
KOI = ASSETS / "scenes" / "koi.toml"
VIEW = {"position": (3, 3, 7), "target": (0, 0.6, 0)}


def carried():
    """Two copies out of step, one of which carries a third, a glass ball and two lights."""
    scene = es.Scene(camera=es.Camera(**VIEW), render=es.RenderSettings(lamps=True, exposure=0.8))
    glass = es.Material(diffuse="#40c0ff", opacity=0.6)
    scene.objects = [
        es.Object(name="group", position=(0.5, 0, 0), scale=(1, 0.8, 1)),
        es.Object(name="a", model=MOVING, animation="Move", parent="group"),
        es.Object(model=MOVING, animation="Move", visible=False),
        es.Object(model=MOVING, animation="Move", time=-0.7, position=(0, 0, -2)),
        es.Object(
            model=MOVING, animation=0, parent="a/Elbow", nodes={"Stepper": es.Node(scale=-1)}
        ),
        es.Object(shape="sphere", parent="a/Flyer", scale=2, material=glass),
        es.Object(shape="sphere", position=(0, 1, 1), scale=0.5, material=es.Material(opacity=0.6)),
        es.Object(shape="cube", position=(0, -1.6, 0), scale=(12, 0.2, 12)),
    ]
    scene.lights = [
        es.Light(type="point", parent="a/Flyer", position=(0, 8, 3), range=9, shadows=True),
        es.Light(type="directional", parent="a/Elbow", direction=(0, -1, -1), shadows=True),
    ]
    return scene


def riding():
    scene = carried()
    scene.camera = es.Camera(parent="a/Flyer", position=(2, 4, 16), ortho_height=7)
    scene.lights = [es.Light(type="spot", follow_camera=True, outer_angle=20, ambient=0.2)]
    return scene


def own_shaded(folder):
    """It has a user's shaders, and a camera with no position."""
    for file, text in TUTORIAL_PAIR.items():
        (folder / file).write_text(text)
    material = es.Material(shaders={"per-fragment": [folder / file for file in TUTORIAL_PAIR]})
    nodes = {name: es.Node(visible=False) for name in ("Flyer", "Limb", "Stepper")}
    obj = es.Object(model=MOVING, animation="Move", nodes=nodes, material=material)
    return es.Scene(objects=[obj], lights=[es.Light(type="point", position=(1, 4, 4))])


def saved(scene, folder):
    es.save_scene(scene, folder / "scene.toml")
    return folder / "scene.toml"


@pytest.mark.parametrize("make", [carried, riding])
def test_the_time_in_the_address_and_the_slider_match_render(make, write_page, visit, tmp_path):
    scene = make()
    page = visit(write_page(saved(scene, tmp_path)), single_side() + "&time=7.3")
    scene.time = 7.3
    assert_matches(picture_of(page), scene)
    slide(page, "Time", 1)  # a key, at which one node jumps
    scene.time = 1
    assert_matches(picture_of(page), scene)


@pytest.mark.parametrize("kind", ["own shaders", "one object", "close-up"])
def test_a_camera_with_no_position_frames_that_moment(kind, write_page, visit, tmp_path):
    scene = own_shaded(tmp_path)
    if kind == "one object":  # which is not rotated until the clip has begun
        scene.objects[0].name, scene.objects[0].nodes["Child"] = "a", es.Node(visible=False)
        scene.objects.append(es.Object(shape="cube", parent="a/Elbow"))
    if kind == "close-up":  # of a skin with no morph targets
        scene = es.load_scene(KOI)
    page = visit(write_page(saved(scene, tmp_path)), single_side("left") + "&time=1.2")
    scene.time = 1.2
    assert_matches(picture_of(page), scene, "per-vertex")


def test_a_models_own_camera_and_lights_match_render(write_page, visit):
    dark = "render.environment_light=0"
    page = visit(write_page(REFERENCE / "Stage.glb", "--camera", "0", "--set", dark), single_side())
    scene = SceneSource(REFERENCE / "Stage.glb", (dark,), motion=MotionFlags(camera="0")).load()
    assert_matches(picture_of(page), scene)


def test_a_clip_plays_until_it_is_paused_and_then_draws_nothing(write_page, visit):
    path = write_page(KOI, "--set", "render.samples=1")
    page = visit(path, single_side())
    assert not np.array_equal(picture_of(page), picture_of(page))
    page.get_by_role("button", name="Pause").click()
    paused = picture_of(page)
    page.evaluate("window.frames_ = 0; requestAnimationFrame = () => frames_++; null")
    page.wait_for_timeout(450)
    assert page.evaluate("frames_") == 0
    assert np.abs(picture_of(visit(path, "?" + page.url.partition("?")[2])) - paused).max() <= 1


def test_a_model_by_itself_plays_its_first_clip(write_page):
    page = all_bytes(write_page(MOVING, "--set", "render.environment_light=0"))
    assert b'"duration":2.0,"readsClock"' in page


def test_many_copies_out_of_step_share_their_meshes_and_keys(write_page, tmp_path):
    def size(copies):
        objects = [es.Object(model=MOVING, animation=0, time=at / 7) for at in range(copies)]
        return write_page(saved(es.Scene(objects=objects), tmp_path)).stat().st_size

    assert size(20) - size(2) < Path(MOVING).stat().st_size


@pytest.mark.parametrize("interpolation", ["step", "linear", "cubic"])
@pytest.mark.parametrize(("path", "width"), [("translation", 3), ("rotation", 4)])
def test_a_tracks_straight_lines_follow_its_channel(interpolation, path, width):
    def unit(rows):
        return rows / np.linalg.norm(rows, axis=-1, keepdims=True) if path == "rotation" else rows

    random = np.random.default_rng(width)
    times = np.sort(random.uniform(0, 3, 6))
    values = unit(random.normal(size=(6, 3, width) if interpolation == "cubic" else (6, width)))
    channel = Channel(0, path, times, values, interpolation)
    longer = Channel(1, "scale", np.array([4.0]), np.ones((1, 3)))
    seconds = random.uniform(0, 4, 500)
    expected = unit(next(Clip("", (channel, longer)).sample(seconds))[2][:, 0])
    track = linear_track(channel)
    found = unit(np.column_stack([np.interp(seconds, track.times, c) for c in track.values.T]))
    if path == "rotation":
        found *= np.sign((found * expected).sum(axis=1, keepdims=True))
    assert np.abs(found - expected).max() < 2 * TOLERANCE * np.ptp(expected, axis=0).max()


def test_a_long_clip_takes_no_more_keys_than_a_short_one():
    turn = np.array([(0, 0, 0, 1), (0, 0.8, 0, 0.6)])
    short, long = (
        linear_track(Channel(0, "rotation", np.array([0.0, t]), turn)) for t in (1, 3600)
    )
    assert len(short.times) == len(long.times) < 20
