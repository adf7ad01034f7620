"""Measuring two ways of drawing one scene."""

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import get_args

from msgspec import structs

from es_lighting.analysis import saveable_result, self_test
from es_lighting.analysis.measure.advice import advise
from es_lighting.analysis.measure.difference import GOOD_DB, Pixels, is_dark, measure
from es_lighting.analysis.measure.flip import flip_error
from es_lighting.analysis.measure.pair import ComparisonRun, RendererPair, faster_of
from es_lighting.analysis.measure.results import Comparison, DeviceInfo, Sweep, SweepKind
from es_lighting.analysis.measure.sides import Side, make_sides
from es_lighting.analysis.measure.sweeps.detail import check_has_objects, sweep_detail
from es_lighting.analysis.measure.sweeps.light import check_has_light, sweep_light
from es_lighting.analysis.measure.sweeps.motion import playbacks_of, sweep_motion
from es_lighting.analysis.measure.sweeps.view import sweep_view
from es_lighting.analysis.measure.timing import time_interleaved
from es_lighting.analysis.report.text import verdicts
from es_lighting.analysis.report.text.formatting import idle_clips_note
from es_lighting.device.driver import DriverName
from es_lighting.errors import InputError, notice
from es_lighting.formats.geometries import pose_scene
from es_lighting.formats.models import MODEL_SUFFIXES
from es_lighting.formats.scenes.storage import SceneName, as_scene, completed
from es_lighting.gles.textures import Size
from es_lighting.renderer.builder import check_shading
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.renderer import DEFAULT_SIZE, Folder, Renderer, checked_size, use_driver
from es_lighting.scene.tables import quote, suggest
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading


def compare(
    scene: Scene | SceneName,
    size: Size = DEFAULT_SIZE,
    *,
    left: Sequence[str] = (),
    right: Sequence[str] = (),
    shading: Shading | None = None,
    sweep: SweepKind | Sequence[SweepKind] | None = None,
    min_psnr: float = GOOD_DB,
    driver: DriverName = "auto",
    angle_dir: Folder | None = None,
) -> saveable_result.Comparison:
    """The error and frame times of per-vertex against per-fragment shading, or of any two sides.

    `left` and `right` are KEY=VALUE settings, as in `["render.precision=mediump"]`. The result's
    attributes are the keys of `es-lighting compare --json`. The scene is left as it is.
    """
    use_driver(driver, angle_dir)
    sweeps = sweep if isinstance(sweep, list | tuple) else [] if sweep is None else [sweep]
    if isinstance(min_psnr, bool) or not (isinstance(min_psnr, Real) and min_psnr >= 0):
        raise InputError(f"min_psnr: expected a number of decibels, not {quote(min_psnr)}.")
    sides = checked_sides(left, right, shading)
    with run_comparison(
        as_scene(scene), size, sides, sweeps, float(min_psnr), is_lone_model=names_a_model(scene)
    ) as run:
        return saveable_result.Comparison.of(run)


def names_a_model(scene: Scene | SceneName) -> bool:
    return not isinstance(scene, Scene) and Path(scene).suffix.lower() in MODEL_SUFFIXES


def checked_sides(
    left: Sequence[str], right: Sequence[str], shading: Shading | None
) -> tuple[Side, Side]:
    check_shading(shading)
    for name, settings in (("left", left), ("right", right)):
        if not (isinstance(settings, Sequence) and all(isinstance(s, str) for s in settings)):
            raise InputError(
                f"{name}: expected a list of KEY=VALUE texts, as in "
                f'["render.precision=mediump"], not {quote(settings)}.'
            )
    if shading == "per-fragment" and not (left or right):
        notice("shading: with no left or right settings, the left side stays per-vertex.")
    return make_sides(left, right, shading)


@contextmanager
def run_comparison(
    scene: Scene,
    size: Size,
    sides: tuple[Side, Side],
    sweeps: Sequence[SweepKind] = (),
    threshold: float = GOOD_DB,
    *,
    is_lone_model: bool = False,
) -> Iterator[ComparisonRun]:
    size, scene = checked_size(size), completed(scene, Path.cwd())
    for kind in sweeps:
        _check_sweep(kind, scene)
    left, right = (side.checked_scene(scene) for side in sides)
    lacks_mediump = left.render.precision != right.render.precision and not _has_mediump()
    with headless_resources() as resources:
        pair = RendererPair(resources, sides, size)
        pixels = pair.pixels(scene)
        result = _measure(pair, scene, pixels, DeviceInfo.of(resources.context.device))
        lost_maps = pair.left.lost_maps ^ pair.right.lost_maps
        if not result.covered_pixels:
            result = replace(result, inconclusive=verdicts.NOTHING_IN_VIEW)
        elif lacks_mediump and _are_alike(sides, left, _with_precision(right, left)):
            result = replace(result, inconclusive=verdicts.NO_MEDIUMP)
        if playbacks := playbacks_of((left, right), is_lone_model=is_lone_model):
            result = replace(result, motion=sweep_motion(pair, scene, playbacks))
        swept = {kind: _sweep(kind, pair, scene, threshold) for kind in dict.fromkeys(sweeps)}
        last = swept[sweeps[-1]] if sweeps else None
        result = replace(result, sweep=last, sweeps=tuple(swept.values()), threshold_db=threshold)
        advice = advise(result, sides, (left, right))
        caveats = [verdicts.NO_MEDIUMP] * lacks_mediump
        caveats += [verdicts.SAME_SETTINGS] * _are_alike(sides, left, right)
        caveats += [verdicts.LOST_MAPS[key] for key in sorted(lost_maps, reverse=True)]
        caveats += [verdicts.DARK] * (advice.passes and is_dark(pixels[1], threshold))
        caveats += [] if is_lone_model else idle_clips_note(pose_scene(left), "compared")
        result = replace(result, advice=advice.side, reason=verdicts.reason_for(result, advice))
        result = replace(result, verdict=verdicts.verdict_on(result, advice, caveats))
        yield ComparisonRun(result, scene, pair)


def _sweep(kind: SweepKind, pair: RendererPair, scene: Scene, threshold: float) -> Sweep:
    if kind == "light":
        return sweep_light(pair, scene)
    return (sweep_view if kind == "view" else sweep_detail)(pair, scene, threshold)


def _measure(
    pair: RendererPair, scene: Scene, pixels: tuple[Pixels, Pixels], device: DeviceInfo
) -> Comparison:
    left, right = time_interleaved(
        [pair.left.draw_function(scene), pair.right.draw_function(scene)]
    )
    return Comparison(
        **vars(measure(*pixels)),
        flip=flip_error(*pixels),
        faster=faster_of(left, right),
        verdict="",
        inconclusive=None,
        title=scene.title,
        size=pair.left.size,
        device=device,
        left=pair.left.result(scene, left),
        right=pair.right.result(scene, right),
        sweep=None,
    )


def _check_sweep(sweep: object, scene: Scene) -> None:
    if sweep == "light":
        check_has_light(scene)
    elif sweep in ("view", "detail"):
        check_has_objects(scene)
    else:
        cure = suggest(str(sweep), get_args(SweepKind))
        raise InputError(f"sweep: there is no {quote(sweep)}. {cure}")


def _has_mediump() -> bool:
    """Measured, since some drivers declare 16 bits and compute in 32."""
    with Renderer(self_test.SIZE) as renderer:
        return self_test.mediump_is_coarser(renderer)


def _with_precision(scene: Scene, source: Scene) -> Scene:
    changed = copy.copy(scene)
    changed.render = structs.replace(scene.render, precision=source.render.precision)
    return changed


def _are_alike(sides: tuple[Side, Side], left: Scene, right: Scene) -> bool:
    return sides[0].shading == sides[1].shading and left == right
