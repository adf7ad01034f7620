"""The pinned point, in the real window."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from es_lighting.viewer.drawing.explain.marks import edges_in_view
from tests.viewer.remote import open_window

PIN = "viewer._screen._pin_view._follower._pin"


def row(window, name):
    """The numbers in line with a row's name, which is the lowest such text."""
    texts = window.ask("texts")
    y = max(at[1] for text, at, _ in texts if text == name)
    return [text for text, at, _ in texts if at[1] == y and re.search(r"\d", text)]


def numbers(cells):
    return [float(cell.strip("+= ")) for cell in cells]


@pytest.mark.parametrize("size", [(800, 480), (480, 800)])
def test_a_tap_explains_the_balls_highlight_and_the_sum_follows_the_slider(size, tmp_path):
    with open_window(tmp_path, "ball", size=size) as window:
        window.tap("Explain")
        window.wait_for_text("falls between the vertices")
        *_, n_dot_h, ambient, diffuse, specular, total, pixel = row(window, "per-fragment")
        assert float(n_dot_h) > 0.998
        # The scene's light has a specular of 0.7, and its material a shininess of 128.
        assert numbers([specular]) == pytest.approx([0.7 * float(n_dot_h) ** 128], abs=0.05)
        assert sum(numbers([ambient, diffuse, specular])) == pytest.approx(
            *numbers([total]), abs=0.016
        )
        corners = [row(window, f"corner {name}") for name in "ABC"]
        blend = sum(int(each[0][:-1]) / 100 * numbers(each[-2:])[0] for each in corners)
        assert numbers(row(window, "per-vertex")[-3:-2]) == pytest.approx([blend], abs=0.02)
        assert blend < numbers([specular])[0] - 0.2
        for _, (x, y), _ in window.ask("texts"):
            assert 0 < x < size[0] and 0 < y < size[1]

        window.desktop.press("g")  # whose wires are no part of the colour
        window.wait_for("state.wireframe and not viewer._needs_redraw")
        assert row(window, "per-fragment")[-1] == pixel
        window.desktop.press(*["Right"] * 12)
        window.wait_for(f"{PIN}.points[3].lights[0].specular[0] < 0.2")
        window.tap("Close")
        window.wait_for("not layout.explanation.height")


def test_a_click_in_either_pane_pins_a_point_that_stays_on_the_ball_as_it_orbits(tmp_path):
    with open_window(tmp_path, "ball") as window:
        window.wait_for_text("Tap a point")
        window.desktop.click(*window.ask("layout.panes[1].centre"))
        window.wait_for_text("corner A")
        eye = np.array(window.ask("scene.camera.position"))
        pinned = window.ask("session.pin")
        assert pinned == pytest.approx(eye / np.linalg.norm(eye), abs=0.02)
        window.desktop.drag((600, 70), (640, 70))
        window.wait_for(f"{PIN}.pixel[0] > 230")
        assert window.ask(f"{PIN}.found.position") == pytest.approx(pinned, abs=0.02)
        window.desktop.click(390, 70)
        window.wait_for("session.pin is None")


@given(st.lists(st.integers(-40, 40), min_size=12, max_size=12))
def test_a_triangles_edges_are_cut_to_the_view(values):
    corners = np.reshape(values, (3, 4)) / 10
    starts, ends = edges_in_view(corners)
    for points in (starts, ends):
        assert (np.abs(points[:, :2]) <= points[:, 3:] + 1e-9).all()
    for corner in corners[np.abs(corners[:, :2]).max(axis=1) < corners[:, 3]]:
        assert np.isclose(starts, corner).all(axis=1).any()
