"""The rows of the table: who meets whom on what, and the targets."""

from collections.abc import Callable
from functools import partial
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from PIL.Image import Image

from es_lighting import Scene
from tools.benchmark import glmark2, peers
from tools.benchmark.pictures import covered, overlap, psnr
from tools.benchmark.release import COMMIT, first_release
from tools.benchmark.results import Figure, Findings, alike, costlier, faster
from tools.benchmark.scenes import LAP, Glmark2Shading, bunny, plain_cubes
from tools.benchmark.start_up import start
from tools.benchmark.turns import take_turns
from tools.benchmark.workers import ROOT, Worker, ours
from tools.benchmark.xvfb import private_display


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


def beside_pi3d(turns: int) -> Findings:
    with (
        peers.pi3d(plain_cubes()) as peer,
        ours("plain-cubes", "per-fragment") as by_fragment,
        ours("plain-cubes", "per-vertex") as by_vertex,
    ):
        workers = {"pi3d": peer, "per-fragment": by_fragment, "per-vertex": by_vertex}
        pictures = {label: worker.picture() for label, worker in workers.items()}
        theirs, *our_two = _race(workers, turns, frames=4)
    return Findings(
        [faster(figure, theirs, at_least=3) for figure in our_two],
        pictures,
        [_same_view(pictures["per-fragment"], pictures["pi3d"], plain_cubes())],
    )


def beside_pyrender(turns: int) -> Findings:
    with (
        peers.pyrender(plain_cubes()) as peer,
        ours("plain-cubes", "per-fragment", read_back=True) as by_fragment,
    ):
        workers = {"pyrender": peer, "per-fragment": by_fragment}
        their_picture, our_picture = (worker.picture() for worker in workers.values())
        theirs, fragment = _race(workers, turns, frames=2)
    return Findings(
        [faster(fragment, theirs, at_least=25)],
        {"pyrender": their_picture},
        [_same_view(our_picture, their_picture, plain_cubes())],
    )


def beside_glmark2(turns: int) -> Findings:
    glmark2.check_installed()
    with private_display() as display:
        gouraud = _one_bunny(turns, "per-vertex", "gouraud", display)
        phong = _one_bunny(turns, "per-fragment", "phong", display)
    # Phong's pictures, because gouraud's have no ambient light to show the whole outline.
    note = _same_view(*phong.pictures.values(), bunny("phong"))
    return Findings(gouraud.lines + phong.lines, gouraud.pictures | phong.pictures, [note])


def _one_bunny(
    turns: int, shading: str, theirs: Glmark2Shading, display: dict[str, str]
) -> Findings:
    with ours(f"bunny-{theirs}", shading, degrees=glmark2.DEGREES) as worker:
        pictures = {
            shading: worker.picture(),
            f"glmark2 {theirs}": glmark2.first_picture(theirs, display),
        }
        # It reports only the mean of a run, so ours is taken in the same way.
        contenders = [
            lambda lap: [fmean(worker.time(lap[::3]))],
            lambda _: [glmark2.mean_frame_seconds(theirs, display)],
        ]
        means = take_turns(contenders, turns, frames=LAP)
    return Findings([faster(*map(Figure.of_seconds, pictures, means), at_least=1)], pictures)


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


def beside_first_release(turns: int, *, change: str, speed_up: float) -> Findings:
    with (
        first_release() as folder,
        Worker("changing", {"change": change, "checkout": folder}) as old,
        Worker("changing", {"change": change, "checkout": str(ROOT)}) as new,
    ):
        before, now = _race({COMMIT: old, "now": new}, turns, frames=10)
    return Findings([faster(now, before, at_least=speed_up)])


def bounced_frame(turns: int) -> Findings:
    with ours("room", "per-fragment") as bounced, ours("direct-room", "per-fragment") as direct:
        figures = _race({"4 bounces": bounced, "none": direct}, turns, frames=4)
    return Findings([costlier(*figures, at_most=2)])


def bounced_start(turns: int) -> Findings:
    with TemporaryDirectory() as folder:
        room = "ours", f"{folder}/room.png", "room"
        children = {"4 bounces": room, "none": (*room, "--set", "render.bounces=0")}
        return _starts(max(turns // 4, 2), folder, children, most_time=5, most_memory=2)


def start_up(turns: int) -> Findings:
    with TemporaryDirectory() as folder:
        children = {
            "`render ball`": ("ours", f"{folder}/ball.png", "ball"),
            "libraries and context": ("libraries",),
        }
        return _starts(turns, folder, children, most_time=1.5, most_memory=1.5)


def _starts(
    turns: int,
    folder: str,
    arguments: dict[str, tuple[str, ...]],
    *,
    most_time: float,
    most_memory: float,
) -> Findings:
    children = [partial(start, folder, *words) for words in arguments.values()]
    for child in children:  # fills the caches of files, byte code and shaders
        child()
    costs = take_turns([lambda _, run=child: [run()] for child in children], turns, frames=1)
    labelled = list(zip(arguments, costs, strict=True))
    times = [Figure.of_seconds(label, [run.seconds for run in runs]) for label, runs in labelled]
    peaks = [Figure(label, [run.mebibytes for run in runs], "MiB") for label, runs in labelled]
    return Findings([costlier(*times, at_most=most_time), costlier(*peaks, at_most=most_memory)])


def _same_view(our_picture: Image, their_picture: Image, scene: Scene) -> str:
    shared = overlap(our_picture, their_picture, scene.render.background)
    return (
        f"objects cover {covered(our_picture).mean():.0%} of the picture; "
        f"the peer's outlines overlap ours by {shared:.1%}."
    )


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
        partial(beside_baseline, scene="1000-crates", frames=3, per_fragment=3.5, per_vertex=5),
    ),
    "pi3d": Row("1,000 plain cubes, one light", beside_pi3d),
    "pyrender": Row("1,000 plain cubes, read back", beside_pyrender),
    "bunny": Row("the bunny", beside_glmark2),
    "auto": Row(
        "ten crates, auto",
        partial(auto_beside_per_fragment, scene="ten-crates", frames=6, speed_up=2),
    ),
    "64-lights": Row(
        "1,000 objects, 64 lights",
        partial(auto_beside_per_fragment, scene="many-lights", frames=2, speed_up=5),
    ),
    "sun": Row(
        "1,000 objects, 24 lights and a sun's shadows",
        partial(auto_beside_per_fragment, scene="under-a-sun", frames=2, speed_up=2),
    ),
    "python": Row("Python's share of a frame", python_share),
    **{
        change: Row(work, partial(beside_first_release, change=change, speed_up=speed_up))
        for change, work, speed_up in (
            ("camera", "Python: the camera moves, 10 objects", 1.5),
            ("objects", "Python: 1,000 objects all move", 2.5),
            ("materials", "Python: the camera moves, 200 materials", 2),
            ("added", "Python: one object is added to those", 5),
        )
    },
    "bounces": Row("`room`, the light moving", bounced_frame),
    "bounces-start": Row("first picture of `room`", bounced_start),
    "start-up": Row("start to first picture", start_up),
}
