"""What a click or a tap on a picture points at."""

import numpy as np

from es_lighting.renderer.picking import Hit, pick
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.types import Scene
from es_lighting.viewer.layout import Layout


def hit_at(
    scene_renderer: SceneRenderer, scene: Scene, layout: Layout, x: float, y: float
) -> Hit | None:
    """The place is in the window's pixels, in either pane."""
    pane = layout.panes[layout.panes[1].contains(x, y)]
    return pick(scene_renderer, scene, x - pane.left, y - pane.top)


def most_different(left: SceneRenderer, right: SceneRenderer, scene: Scene) -> Hit | None:
    """Where the two pictures differ most. If they do not, whatever is in the middle."""
    assert left.canvas and right.canvas
    gaps = np.abs(left.canvas.read()[..., :3].astype(np.int16) - right.canvas.read()[..., :3])
    # The least of each 3×3 pixels, so that the point is well inside what differs.
    gap = gaps.sum(axis=2, dtype=np.int16)
    for axis in (0, 1):
        gap = np.minimum.reduce([np.roll(gap, shift, axis) for shift in (-1, 0, 1)])
    height, width = gap.shape
    y, x = divmod(int(gap.argmax()), width) if gap.any() else (height // 2, width // 2)
    return pick(right, scene, x, y)
