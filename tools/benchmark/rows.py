"""The rows of the table: what each compares, and its targets."""

from collections.abc import Callable
from functools import partial
from statistics import fmean
from typing import NamedTuple

from PIL.Image import Image

from es_lighting import Scene
from tools.benchmark import glmark2, peers
from tools.benchmark.pictures import covered, overlap, psnr
from tools.benchmark.release import Release, frames_beside, starts_beside
from tools.benchmark.results import Figure, Findings, alike, alone, costlier, faster
from tools.benchmark.scenes import LAP, Glmark2Shading, bunny, crowd, plain_cubes
from tools.benchmark.start_up import libraries, render, start_in_turns
from tools.benchmark.textured_model import textured_model
from tools.benchmark.turns import interleave, race
from tools.benchmark.workers import Job, Worker, our_job, ours
from tools.benchmark.xvfb import private_display


class Row(NamedTuple):
    work: str
    run: Callable[[int], Findings]  # takes the number of turns
    # Our side of it, against an earlier commit; None if that may not have the feature.
    beside: Callable[[Release, int], Findings] | None = None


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
        theirs, fragment, vertex = race(workers, turns, frames)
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
        theirs, *our_two = race(workers, turns, frames=4)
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
        theirs, fragment = race(workers, turns, frames=2)
    return Findings(
        [faster(fragment, theirs, at_least=25)],
        {"pyrender": their_picture},
        [_same_view(our_picture, their_picture, plain_cubes())],
    )


def beside_pygfx(turns: int) -> Findings:
    with (
        peers.pygfx(crowd(playing=True)) as peer,
        Worker("interactive", {"work": "characters", "playing": True}) as by_fragment,
    ):
        pictures = {"pygfx": peer.picture()}
        theirs, fragment = race({"pygfx": peer, "per-fragment": by_fragment}, turns, frames=2)
    return Findings([faster(fragment, theirs, at_least=1)], pictures)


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
    with Worker(*_BUNNIES[shading]) as worker:
        pictures = {
            shading: worker.picture(),
            f"glmark2 {theirs}": glmark2.first_picture(theirs, display),
        }
        # It reports only the mean of a run, so ours is taken in the same way.
        contenders = [
            lambda lap: [fmean(worker.time(lap[::3]))],
            lambda _: [glmark2.mean_frame_seconds(theirs, display)],
        ]
        means = interleave(contenders, turns, frames=LAP)
    return Findings([faster(*map(Figure.of_seconds, pictures, means), at_least=1)], pictures)


def auto_beside_per_fragment(turns: int, *, scene: str, frames: int, speed_up: float) -> Findings:
    with ours(scene, "auto") as auto, ours(scene, "per-fragment") as exact:
        workers = {"per-fragment": exact, "auto": auto}
        pairs = [(exact.picture(frame), auto.picture(frame)) for frame in range(0, LAP, LAP // 4)]
        slow, fast = race(workers, turns, frames)
    worst = min(psnr(*pair) for pair in pairs)
    return Findings(
        [
            faster(fast, slow, at_least=speed_up),
            alike("auto's worst picture", "per-fragment's", worst, at_least=40),
        ],
        dict(zip(workers, pairs[0], strict=True)),
    )


def python_share(turns: int) -> Findings:
    with Worker(*_CRATES["10,000 objects"]) as many, Worker(*_CRATES["10 objects"]) as few:
        figures = race(dict(zip(_CRATES, (many, few), strict=True)), turns, frames=LAP)
    return Findings([costlier(*figures, at_most=2)])


def python_time(turns: int, *, job: Job) -> Findings:
    with Worker(*job) as worker:
        return Findings([alone(*race({"a frame": worker}, turns, frames=10))])


def costs_at_most(turns: int, *, jobs: dict[str, Job], ratio: float) -> Findings:
    """The first job, beside the second."""
    first, second = jobs.values()
    with Worker(*first) as one, Worker(*second) as other:
        figures = race(dict(zip(jobs, (one, other), strict=True)), turns, frames=6)
    return Findings([costlier(*figures, at_most=ratio)])


def bounced_frame(turns: int) -> Findings:
    with ours("room", "per-fragment") as bounced, ours("direct-room", "per-fragment") as direct:
        figures = race({"4 bounces": bounced, "none": direct}, turns, frames=4)
    return Findings([costlier(*figures, at_most=2)])


def bounced_start(turns: int) -> Findings:
    room = partial(render, "room")
    children = {"4 bounces": room, "none": partial(room, flags=("--set", "render.bounces=0"))}
    times, peaks = start_in_turns(children, max(turns // 4, 2))
    return Findings([costlier(*times, at_most=5), costlier(*peaks, at_most=2)])


def start_up(turns: int) -> Findings:
    children = {"`render ball`": partial(render, "ball"), "libraries and context": libraries}
    return Findings([costlier(*each, at_most=1.5) for each in start_in_turns(children, turns)])


def textured_start(turns: int) -> Findings:
    with textured_model() as path:
        times, peaks = start_in_turns({"`render`": partial(render, path)}, max(turns // 4, 2))
    return Findings([alone(*times), alone(*peaks)])


def textured_start_beside(release: Release, turns: int) -> Findings:
    with textured_model() as path:
        return starts_beside(release, max(turns // 4, 2), scene=path)


def _same_view(our_picture: Image, their_picture: Image, scene: Scene) -> str:
    shared = overlap(our_picture, their_picture, scene.render.background)
    return (
        f"objects cover {covered(our_picture).mean():.0%} of the picture; "
        f"the peer's outlines overlap ours by {shared:.1%}."
    )


def _shaded(
    scene: str, *shadings: str, frames: int, **how: bool
) -> Callable[[Release, int], Findings]:
    jobs = {shading: our_job(scene, shading, **how) for shading in shadings}
    return partial(frames_beside, jobs=jobs, frames=frames)


def _baseline_row(work: str, scene: str, frames: int, **targets: float) -> Row:
    run = partial(beside_baseline, scene=scene, frames=frames, **targets)
    return Row(work, run, _shaded(scene, "per-fragment", "per-vertex", frames=frames))


def _auto_row(work: str, scene: str, frames: int, speed_up: float) -> Row:
    run = partial(auto_beside_per_fragment, scene=scene, frames=frames, speed_up=speed_up)
    return Row(work, run, _shaded(scene, "auto", "per-fragment", frames=frames))


def _change_row(work: str, change: str) -> Row:
    # Earlier commits' contender imports from "checkout", and runs in its own.
    job = Job("changing", {"change": change, "checkout": "."})
    beside = partial(frames_beside, jobs={"a frame": job}, frames=10)
    return Row(work, partial(python_time, job=job), beside)


def _interactive_row(
    title: str, labels: tuple[str, str], flag: str, ratio: float, **job: str
) -> Row:
    """The same work with a flag on, and off."""
    jobs = {
        label: Job("interactive", {**job, flag: on})
        for label, on in zip(labels, (True, False), strict=True)
    }
    return Row(title, partial(costs_at_most, jobs=jobs, ratio=ratio))


_TREE = {
    label: Job("changing", {"change": change})
    for label, change in (("by their root", "root"), ("one by one", "objects"))
}
_BUNNIES = {
    shading: our_job(f"bunny-{theirs}", shading, degrees=glmark2.DEGREES)
    for shading, theirs in (("per-vertex", "gouraud"), ("per-fragment", "phong"))
}
_CRATES = {
    f"{count:,} objects": our_job(f"{count}-crates", "per-fragment", python_only=True)
    for count in (10_000, 10)
}

ROWS = {
    "ten-crates": _baseline_row(
        "ten crates, six lights", "ten-crates", 6, per_fragment=1.5, per_vertex=3
    ),
    "1000-crates": _baseline_row(
        "1,000 crates, six lights", "1000-crates", 3, per_fragment=3.5, per_vertex=5
    ),
    "pi3d": Row(
        "1,000 plain cubes, one light",
        beside_pi3d,
        _shaded("plain-cubes", "per-fragment", "per-vertex", frames=4),
    ),
    "pyrender": Row(
        "1,000 plain cubes, read back",
        beside_pyrender,
        _shaded("plain-cubes", "per-fragment", frames=2, read_back=True),
    ),
    "bunny": Row("the bunny", beside_glmark2, partial(frames_beside, jobs=_BUNNIES, frames=6)),
    "auto": _auto_row("ten crates, auto", "ten-crates", 6, speed_up=2),
    "64-lights": _auto_row("1,000 objects, 64 lights", "many-lights", 2, speed_up=5),
    "sun": _auto_row("1,000 objects, 24 lights and a sun's shadows", "under-a-sun", 2, speed_up=2),
    "python": Row(
        "Python's share of a frame", python_share, partial(frames_beside, jobs=_CRATES, frames=LAP)
    ),
    "camera": _change_row("Python: the camera moves, 10 objects", "camera"),
    "objects": _change_row("Python: 1,000 objects all move", "objects"),
    "materials": _change_row("Python: the camera moves, 200 materials", "materials"),
    "added": _change_row("Python: one object is added to those", "added"),
    "root": Row("Python: 1,000 objects move", partial(costs_at_most, jobs=_TREE, ratio=1)),
    "characters": _interactive_row(
        "100 skinned models", ("moving", "standing"), "playing", 1.5, work="characters"
    ),
    "pygfx": Row("100 skinned models, moving", beside_pygfx),
    "video": _interactive_row(
        "a new 1080p picture", ("in a material", "raw PyOpenGL"), "in_scene", 1.5, work="video"
    ),
    "pick": _interactive_row(
        "picking among 1,000 crates",
        ("a pick", "a frame"),
        "picks",
        1,
        work="picking",
        scene="1000-crates",
    ),
    "pick-bunny": _interactive_row(
        "picking on the bunny",
        ("a pick", "a frame"),
        "picks",
        1,
        work="picking",
        scene="bunny-phong",
    ),
    "pinned": _interactive_row(
        "dragging the ball's light", ("explained", "plain"), "pinned", 1.3, work="dragging"
    ),
    "bounces": Row(
        "`room`, the light moving", bounced_frame, _shaded("room", "per-fragment", frames=4)
    ),
    "bounces-start": Row(
        "first picture of `room`", bounced_start, partial(starts_beside, scene="room")
    ),
    "textured": Row("first picture of a textured model", textured_start, textured_start_beside),
    "start-up": Row("start to first picture", start_up, partial(starts_beside, scene="ball")),
}
