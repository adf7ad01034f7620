"""A steel-rimmed crate and a plank floor."""

from pathlib import Path

import numpy as np
from numpy.random import Generator, default_rng

from asset_makers.painting import (
    Array,
    grid,
    halved,
    mix,
    noise,
    normals_of,
    ramp,
    save,
    smoothstep,
)

_PINE = {0.0: "#5a3216", 0.35: "#a3692f", 0.65: "#cd9550", 1.0: "#ebc283"}
_OAK = {0.0: "#3d2413", 0.35: "#7a4f2b", 0.65: "#a47545", 1.0: "#c9a06c"}
_RIM = 0.085


def _boards(random: Generator, side: int, count: int) -> tuple[Array, Array]:
    """Boards that run across: the tone of the grain, and the distance to a joint in boards."""
    x, y = grid(side, side)
    board, within = np.divmod(y * count, 1)
    tone = np.zeros_like(x)
    for index in range(count):
        knot_x, knot_y = random.uniform(0.15, 0.85), random.uniform(0.3, 0.7)
        knot = np.hypot((x - knot_x) * count * 0.55, within - knot_y) / random.uniform(0.05, 0.11)
        swell = np.tanh((within - knot_y) * 9) * 1.6 / (1 + 0.12 * knot**2)
        rings = within * random.uniform(5, 8) + 0.6 * noise(random, x, 1.2, count, 4) - swell
        late_wood = smoothstep(0.35, 0.85, rings % 1) * smoothstep(1, 0.85, rings % 1)
        grain = (
            0.66 + random.uniform(-0.1, 0.1) - 0.17 * late_wood - 0.4 * smoothstep(1.3, 0.4, knot)
        )
        tone = np.where(board == index, grain, tone)
    tone += 0.05 * noise(random, x, 5, side / 3) + 0.045 * noise(random, x, 2, 9)
    return tone, np.minimum(within, 1 - within)


def _timber(tone: Array, joint: Array, stain: dict[float, str]) -> Array:
    shade = (0.25 + 0.75 * smoothstep(0.004, 0.03, joint)) * (
        0.85 + 0.15 * smoothstep(0, 0.14, joint)
    )
    return ramp(tone, stain) * shade[..., None]


def make_crate(folder: Path) -> None:
    random = default_rng(1)
    x, y = grid(512, 512)
    color = _timber(*_boards(random, 512, 6), _PINE)

    from_side, from_end = np.minimum(x, 1 - x), np.minimum(y, 1 - y)
    # How far outside the steel, which is a rim with a gusset in each corner.
    outside = np.minimum(
        np.minimum(from_side, from_end) - _RIM, (from_side + from_end - 0.27) / 1.4
    )
    color *= (0.5 + 0.5 * smoothstep(-0.005, 0.035, outside))[..., None]
    steel = smoothstep(0.002, -0.002, outside)

    brushing = np.where(from_side < from_end, noise(random, x, 160, 6), noise(random, x, 6, 160))
    bevel = smoothstep(-0.012, -0.004, outside) + smoothstep(
        0.012, 0.003, np.minimum(from_side, from_end)
    )
    tone = 0.5 + 0.022 * brushing + 0.035 * noise(random, x, 6) + 0.16 * bevel
    rivets = [(_RIM / 2, along) for along in (_RIM / 2, 0.27, 0.5)] + [(0.105, 0.105)]
    near, far = np.minimum(from_side, from_end), np.maximum(from_side, from_end)
    rivet = np.min([np.hypot(near - a, far - b) for a, b in rivets], axis=0)
    groove = smoothstep(0.023, 0.017, rivet) * smoothstep(0.012, 0.016, rivet)
    tone += 0.28 * smoothstep(0.016, 0.002, rivet) - 0.3 * groove
    metal = ramp(tone, {0.0: "#15181d", 0.5: "#6f7782", 1.0: "#e2e7ee"})
    rust = smoothstep(
        1.1, 2.4, noise(random, x, 9, smooth=1.8) + 0.7 * smoothstep(0.04, 0.015, rivet)
    )
    metal = mix(metal, "#70452a", 0.65 * rust)

    save(mix(color, metal, steel), folder / "crate.png", palette=True)
    polish = (0.85 + 0.05 * brushing + 0.15 * bevel) * (1 - 0.75 * rust) * (1 - 0.8 * groove)
    save(steel * polish, folder / "crate-specular.png")


def make_planks(folder: Path) -> None:
    random = default_rng(2)
    tone, joint = _boards(random, 1024, 12)
    x, y = grid(1024, 1024)
    ends = (0.382 * np.arange(12) + random.uniform(0, 0.15, 12))[(y * 12).astype(int)]
    joint = np.minimum(joint, 12 * np.abs((x - ends + 0.5) % 1 - 0.5))
    save(_timber(tone, joint, _OAK), folder / "planks.png", palette=True)
    relief = 1.2 * smoothstep(0, 0.06, joint) + 0.7 * tone
    save(normals_of(halved(relief)), folder / "planks-normal.png", palette=True)
