"""A stretched ball whose normals went through the model matrix, as the renderer's never do."""

from pathlib import Path

import numpy as np

from asset_makers.modelling import Patch, lathe, normalized, save_obj

# The same as the sphere beside it in assets/scenes/stretched.toml.
_SCALE, _ROWS = (1.3, 0.36, 0.6), 24


def make(folder: Path) -> None:
    latitude = np.linspace(-np.pi / 2, np.pi / 2, _ROWS + 1)
    ball = lathe(np.column_stack([np.cos(latitude), np.sin(latitude)]).round(9), 2 * _ROWS)
    wrong = Patch(ball.points * _SCALE, normalized(ball.points * _SCALE))
    save_obj(folder / "ellipsoid-wrong-normals.obj", {"": [wrong]}, {})
