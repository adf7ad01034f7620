"""Input against the state, with a clock of our own."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.device.windows.events import Button, Drop, Motion, Scroll
from es_lighting.files import ASSETS
from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.scene.checks import check_scene
from es_lighting.viewer.app import first_state
from es_lighting.viewer.input.keys import GROUPS, KEY_ACTIONS, KEY_AXES
from es_lighting.viewer.layout import Box
from es_lighting.viewer.loading.sessions import restored
from es_lighting.viewer.state.sliders import refresh_sliders
from es_lighting.viewer.state.viewer_state import ViewMode
from tests.pictures import REFERENCE
from tests.viewer.user import User

COLOR = ("Brightness", "Hue", "Saturation")


@pytest.fixture
def user(resources):
    return lambda name="ball", **keys: User(resources, name, **keys)


@pytest.mark.parametrize("name", ["ball", "ball-diffuse", "ball-combined"])
def test_the_balls_light_runs_from_minus_4_to_4(user, name):
    sliders = user(name).session.sliders[:3]
    assert [(s.label, s.low, s.high) for s in sliders] == [
        (f"Light {axis}", -4, 4) for axis in "XYZ"
    ]


def test_the_books_diffuse_ball_opens_with_its_light_in_view_and_keeps_the_books_place(user):
    assert abs(user("ball-diffuse").scene.lights[0].position[0]) < 1
    assert es.load_scene("ball-diffuse").lights[0].position == (-4, 0, 1.5)


def test_a_tap_is_one_step_and_shift_is_fine(user):
    me = user()
    x, y, z = me.scene.lights[0].position
    me.press("right", seconds=0.2)
    me.press("down")
    me.press("left", shift=True)
    assert me.scene.lights[0].position == pytest.approx((x + 0.1, y - 0.01, z))


def test_a_held_key_moves_a_slider_as_far_at_any_frame_rate_and_stops_at_the_end(user):
    ends = []
    for rate in (3, 240):
        me = user()
        me.press("right", seconds=1, rate=rate)
        ends.append(me.scene.lights[0].position[0])
    assert 1 < ends[0] == pytest.approx(ends[1], abs=0.002)
    me.press("right", seconds=9)
    assert me.scene.lights[0].position[0] == 4


def test_the_mouse_drags_a_slider_past_its_end(user):
    me = user()
    x, y = me.layout.slider(1, len(me.labels)).centre
    me.do(Button("left", True, x, y), Motion(-50, 0), Button("left", False, -50, 0), Motion(x, y))
    assert (me.session.slider, me.scene.lights[0].position[1]) == (1, -4)


def test_the_mouse_orbits_pans_and_zooms_with_near_and_far_refitted(user):
    me = user()
    camera, start = me.scene.camera, me.scene.camera.position
    me.do(Button("left", True, 300, 300), Motion(400, 300), Button("left", False, 400, 300))
    assert camera.position[0] < start[0]
    assert math.hypot(*camera.position) == pytest.approx(math.hypot(*start))
    me.do(Scroll(-25))
    me.picture()
    drawn = me.scene_renderer.builder.view.camera
    assert drawn.near < math.hypot(*camera.position) - 1 > 100
    assert drawn.far > math.hypot(*camera.position) + 1
    me.do(Button("right", True, 300, 300), Motion(300, 400))
    assert camera.target[1] > 0


def test_tab_brings_the_sliders_that_suit_each_light(user):
    me = user(REFERENCE / "multiple-lights.toml")
    assert me.labels == ["Azimuth", "Elevation", *COLOR, "Shininess", "Detail"]
    me.press("tab")
    assert me.labels[:7] == ["Light X", "Light Y", "Light Z", *COLOR, "Reach"]
    me.press("tab", shift=True)
    me.press("tab", shift=True)
    assert me.labels[:8] == ["Aim across", "Aim up", *COLOR, "Reach", "Inner cone", "Outer cone"]


@pytest.mark.parametrize("name", [name for name in GALLERY if name != "showpiece"])
def test_every_slider_that_is_shown_does_something(user, name):
    me = user(name)
    me.scene.render.shading = "per-vertex" if name != "normal-map" else "per-fragment"
    assert me.labels
    for index, label in enumerate(me.labels):
        slider, pictures = me.session.sliders[index], set()
        for fraction in (slider.fraction, 0.1, 0.45, 0.7):
            slider.move_to(fraction)
            pictures.add(me.picture().tobytes())
        assert len(pictures) > 1 or (label, name) == ("Detail", "normal-map"), label
        me.session = restored(me.session)
        me.scene.render.shading = "per-vertex" if name != "normal-map" else "per-fragment"
        me.session.update_from(me.scene_renderer.builder)
        refresh_sliders(me.session)


def test_term_and_light_switches_darken_the_picture_but_not_the_scene(user):
    me = user()
    lit = me.picture()[45, 80, :3]
    me.press("2")
    me.press("3")
    assert me.picture()[45, 80, :3] == pytest.approx(
        [0.15 * 255 * c for c in me.scene.materials["ball"].diffuse], abs=1
    )
    assert lit.max() > me.picture()[45, 80, :3].max() > 0
    assert "Shininess" not in me.labels
    me.press("x")
    assert not me.picture()[45, 80, :3].any()
    assert me.scene.lights == es.load_scene("ball").lights


def test_a_switch_that_cannot_reach_the_books_shaders_says_so(user):
    me = user("ball-combined")
    me.press("b")
    assert "cannot reach" in me.state.toast


def test_one_key_cycles_the_views_and_keys_move_the_wipe(user):
    me, seen = user(), []
    for _ in ViewMode:
        me.press("v")
        seen.append(me.state.mode)
    assert seen == [ViewMode.WIPE, ViewMode.HEAT, ViewMode.LEFT, ViewMode.RIGHT, ViewMode.SPLIT]
    me.press(",", seconds=3)
    assert (me.state.mode, me.state.wipe) == (ViewMode.WIPE, 0)


def test_of_files_dropped_together_the_model_is_opened(user, tmp_path):
    me = user()
    me.do(Drop((tmp_path / "a.mtl", tmp_path / "a.OBJ", tmp_path / "a.png")))
    assert me.state.requests == [SceneSource(tmp_path / "a.OBJ")]


@settings(max_examples=25)
@given(
    st.sampled_from(["ball", "flashlight", "sprite", "multiple-lights"]),
    st.lists(
        st.tuples(
            st.sampled_from([*KEY_AXES, *KEY_ACTIONS, "down", "down"]), st.sampled_from([0, 1, 8])
        ),
        max_size=25,
    ),
)
def test_no_keys_make_the_scene_invalid_and_reset_undoes_them(user, name, presses):
    me = user(name)
    before = check_scene(me.scene)
    for key, seconds in presses:
        me.press(key, seconds, rate=4)
        check_scene(me.scene)
    scene = restored(me.session).scene
    assert scene == before


@pytest.mark.parametrize("size", [(800, 480), (480, 800), (1280, 720), (2560, 1440)])
def test_no_control_leaves_the_window_or_covers_the_panes(user, size):
    me = user("sprite", size=size)
    window = Box(0, 0, *size)
    assert len(me.hotspots) > 10
    for hotspot in me.hotspots:
        assert window.contains(hotspot.box.left, hotspot.box.top) and window.contains(
            hotspot.box.right - 1, hotspot.box.bottom - 1
        )
        assert (
            hotspot.box.bottom <= me.layout.viewport.top
            or hotspot.box.top >= me.layout.viewport.bottom
        )


def test_sliders_that_do_not_fit_come_a_page_at_a_time(user):
    me = user("flashlight", size=(340, 700))
    assert len(me.labels) > me.layout.max_sliders
    x, y = me.layout.slider(me.layout.max_sliders - 1, me.layout.max_sliders).centre
    me.do(Button("left", True, x, y))
    assert me.session.slider == me.layout.max_sliders - 1


def test_a_models_own_materials_have_sliders(user):
    me = user(ASSETS / "models" / "teapot.obj")
    me.press("b")
    me.press("b")
    me.session.sliders[me.labels.index("Metallic")].move_to(1)
    assert me.scene.model_materials["gilt"] == {"metallic": 1}
    assert not restored(me.session).scene.model_materials


def test_no_key_is_bound_twice():
    names = [name for group in GROUPS.values() for b in group for name in (*b.actions, *b.axes)]
    assert len(names) == len(set(names))


def test_a_bad_setting_of_a_side_is_named_before_the_window_opens():
    with pytest.raises(es.Error, match=r"with camera\.up=0,0,0: camera\.up"):
        first_state(SceneSource("ball"), None, [], ["camera.up=0,0,0"])


def test_escape_closes_the_help_and_then_the_explanation_before_it_quits(user):
    ball = user()
    state = ball.state
    state.help, state.session.pin = True, (0, 0, 1)
    ball.press("escape")
    assert (state.help, state.session.pin, state.requests) == (False, (0, 0, 1), [])
    ball.press("escape")
    assert (state.session.pin, state.requests) == (None, [])
    ball.press("escape")
    assert state.requests == ["quit"]
