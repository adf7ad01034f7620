"""The rows of the table: who meets whom on what, and the targets."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from tools.benchmark.pictures import covered, psnr
from tools.benchmark.results import Figure, Findings, alike, costlier, faster
from tools.benchmark.scenes import LAP
from tools.benchmark.turns import take_turns
from tools.benchmark.workers import Worker, ours


class Row(NamedTuple):
    work: str
    run: Callable[[int], Findings]  # takes the number of turns


def beside_baseline(
    turns: int, *, scene: str, frames: int, per_fragment: float, per_vertex: float
) -> Findings:
    with (
        Worker("baseline", {"scene": scene}) as baseline,
        ours(scene, "per-fragment") as by_fragment,
        ours(scene, "per-vertex") as by_vertex,
    ):
        workers = {"baseline": baseline, "per-fragment": by_fragment, "per-vertex": by_vertex}
        pictures = {label: worker.picture() for label, worker in workers.items()}
        theirs, fragment, vertex = _race(workers, turns, frames)
    picture = pictures["per-fragment"]
    return Findings(
        [
            faster(fragment, theirs, at_least=per_fragment),
            faster(vertex, theirs, at_least=per_vertex),
        ],
        pictures,
        [
            f"objects cover {covered(picture).mean():.0%} of the picture; there the baseline "
            f"agrees with per-fragment to {psnr(picture, pictures['baseline']):.1f} dB."
        ],
    )


def auto_beside_per_fragment(turns: int, *, scene: str, frames: int, speed_up: float) -> Findings:
    with ours(scene, "auto") as auto, ours(scene, "per-fragment") as exact:
        workers = {"per-fragment": exact, "auto": auto}
        pairs = [(exact.picture(frame), auto.picture(frame)) for frame in range(0, LAP, LAP // 4)]
        slow, fast = _race(workers, turns, frames)
    worst = min(psnr(*pair) for pair in pairs)
    return Findings(
        [
            faster(fast, slow, at_least=speed_up),
            alike("auto's worst picture", "per-fragment's", worst, at_least=40),
        ],
        dict(zip(workers, pairs[0], strict=True)),
    )


def python_share(turns: int) -> Findings:
    with (
        ours("10000-crates", "per-fragment", python_only=True) as many,
        ours("10-crates", "per-fragment", python_only=True) as few,
    ):
        figures = _race({"10,000 objects": many, "10 objects": few}, turns, frames=LAP)
    return Findings([costlier(*figures, at_most=2)])


def _race(workers: dict[str, Worker], turns: int, frames: int) -> list[Figure]:
    seconds = take_turns([worker.time for worker in workers.values()], turns, frames)
    return list(map(Figure.of_seconds, workers, seconds))


ROWS = {
    "ten-crates": Row(
        "ten crates, six lights",
        partial(beside_baseline, scene="ten-crates", frames=6, per_fragment=1.5, per_vertex=3),
    ),
    "1000-crates": Row(
        "1,000 crates, six lights",
        partial(beside_baseline, scene="1000-crates", frames=3, per_fragment=3, per_vertex=5),
    ),
    "auto": Row(
        "ten crates, auto",
        partial(auto_beside_per_fragment, scene="ten-crates", frames=6, speed_up=1.3),
    ),
    "64-lights": Row(
        "1,000 objects, 64 lights",
        partial(auto_beside_per_fragment, scene="many-lights", frames=2, speed_up=3),
    ),
    "python": Row("Python's share of a frame", python_share),
}
