"""Time, clips, cameras, and what hangs from a parent, against the window's state."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.device.windows.events import Button, Motion, Scroll
from es_lighting.scene.checks import check_scene
from es_lighting.viewer.input.keys import KEY_ACTIONS, KEY_AXES
from es_lighting.viewer.loading.sessions import restored
from es_lighting.viewer.state import playback
from tests.pictures import REFERENCE
from tests.viewer.user import User

MOVING, STAGE = REFERENCE / "Moving.glb", REFERENCE / "Stage.glb"


def turned_group(**more):
    """From its coordinates to the world's, (x, y, z) goes to (1 + 2z, 2y, −2x)."""
    group = es.Object(name="g", position=(1, 0, 0), rotation=es.Rotation(degrees=90), scale=2)
    return es.Scene(objects=[group, es.Object(shape="sphere")], **more)


def test_a_model_by_itself_plays_its_first_clip_and_a_key_goes_through_the_rest(resources):
    me = User(resources, MOVING)
    names = [f"Clip: {clip.name}" for clip in me.session.models[0].clips]
    assert me.session.is_playing and es.load_scene(MOVING).objects[0].animation is None
    for name in [*names, "Saved pose", names[0]]:
        assert playback.clip_name(me.session) == name
        me.press("9")


def test_the_time_slider_and_its_keys_pause_at_a_moment(resources):
    me = User(resources, MOVING)
    duration, row = me.session.pose.duration, me.layout.timeline_row
    me.do(Button("left", True, row.width / 3, row.centre[1]), Motion(9999, 0))
    assert me.session.paused and playback.moment(me.session) == pytest.approx(duration, rel=1e-4)
    me.do(Motion(0, 0), Button("left", False, 0, 0))
    me.press("8", seconds=0.5)
    assert me.scene.time == pytest.approx(0.5)
    me.press("enter")
    assert me.session.is_playing


def test_a_framed_camera_holds_the_whole_clip(resources):
    me = User(resources, MOVING)
    me.scene.render.background, me.scene.render.environment = (1, 0, 1), None
    me.session.fit(160 / 90)
    camera, reached = check_scene(me.scene).camera, np.zeros((90, 160), bool)
    for time in np.linspace(0, me.session.pose.duration, 17).tolist():
        me.scene.time = time
        reached |= (me.picture()[..., :3] != (255, 0, 255)).any(axis=2)
        me.session.update_from(me.scene_renderer.builder)
    assert me.scene.camera == camera
    rows, columns = np.nonzero(reached)
    assert rows.min() > 0 and rows.max() < 89 and columns.min() > 0 and columns.max() < 159
    assert max(np.ptp(rows) / 90, np.ptp(columns) / 160) > 0.7


def test_a_key_looks_through_a_models_camera_and_a_drag_starts_from_its_view(resources):
    me = User(resources, STAGE)
    framed = me.picture().copy()
    assert not me.layout.timeline_height  # its button needs no row of its own
    me.do(Button("left", True, 900, 20), Button("left", False, 900, 20))
    through = me.picture().astype(int)
    assert playback.camera_number(me.session) == 0 and np.abs(through - framed).mean() > 3
    me.do(Scroll(1e-4))
    assert np.abs(me.picture() - through).mean() < 0.2
    me.do(Button("left", True, 300, 300), Motion(400, 300))
    assert np.abs(me.picture() - through).mean() > 3 and playback.camera_number(me.session) == 0
    me.press("0", shift=True)
    assert (me.picture() == framed).all()


def test_the_sliders_of_a_light_with_a_parent_are_in_the_world(resources):
    light = es.Light(type="spot", parent="g", direction=(0, 0, -1), outer_angle=30)
    light.position, light.attenuation = (-1, 1, 0), (0, 0, 1)
    me = User(resources, turned_group(lights=[light]))
    assert [slider.get() for slider in me.session.sliders[:4]] == pytest.approx([1, 2, 2, 90])
    me.slider("Light X").set(3)
    me.slider("Azimuth").set(0)
    assert (*light.position, *light.direction) == pytest.approx((-1, 1, 1, 1, 0, 0))
    assert light.parent == "g" and "Reach" not in me.labels
    me.slider("Range").set(5)
    assert (light.range, light.attenuation) == (5, (0, 0, 1))


@pytest.mark.parametrize("ortho_height", [None, 6])
def test_the_ring_of_a_light_with_a_parent_follows_the_pointer(resources, ortho_height):
    light = es.Light(type="point", parent="g", position=(-1, 0, -0.5))
    camera = es.Camera(position=(0, 0, 8), ortho_height=ortho_height)
    me = User(resources, turned_group(lights=[light], camera=camera))
    x, y = me.layout.panes[0].centre
    me.do(Button("left", True, x, y), Motion(x, y - me.layout.pane_size[1] / 4))
    height = ortho_height or 2 * 6 * np.tan(np.radians(45 / 2))
    assert light.position == pytest.approx((-1, height / 4 / 2, -0.5), abs=1e-3)


def test_an_orthographic_camera_zooms_and_pans_with_the_pointer(resources):
    camera = es.Camera(position=(0, 0, 8), ortho_height=4)
    me = User(resources, turned_group(camera=camera))
    me.do(Button("right", True, 300, 200), Motion(300, 200 + me.layout.viewport.height / 4))
    assert camera.target == pytest.approx((0, 1, 0))
    me.do(Scroll(1))
    assert camera.ortho_height < 3.8 and camera.position == pytest.approx((0, 1, 8))


def test_sliders_and_reset_reach_a_material_that_an_object_holds_and_pass_over_groups(resources):
    scene = turned_group(render=es.RenderSettings(exposure=2))
    held, turn = es.Material(shininess=20), scene.objects[0].rotation
    scene.objects[1].material = held
    me = User(resources, scene)
    for label in ("Shininess", "Detail", "Exposure"):
        me.slider(label).move_to(1)
    turn.degrees = 5
    assert (held.shininess, scene.objects[0].detail, scene.render.exposure) == (512, None, 32)
    restored(me.session)
    assert scene.objects[1].material is held and scene.objects[0].rotation is turn
    assert (held.shininess, turn.degrees, scene.render.exposure) == (20, 90, 2)


@settings(max_examples=8)
@given(
    st.sampled_from([MOVING, STAGE]),
    st.lists(st.sampled_from([*KEY_AXES, *KEY_ACTIONS, *"0099"]), min_size=8, max_size=25),
)
def test_no_keys_make_a_model_with_clips_and_cameras_invalid(resources, model, keys):
    me = User(resources, model)
    before = check_scene(me.scene)
    for key in keys:
        me.press(key, 0.5, rate=4)
        check_scene(me.scene)
    assert restored(me.session).scene == before
