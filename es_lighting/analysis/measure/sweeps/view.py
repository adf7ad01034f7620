"""The error from all around the scene, near and far, and the size below which it stops showing."""

import math
from collections.abc import Iterator

from pyglm import glm

from es_lighting.analysis.measure.pair import RendererPair
from es_lighting.analysis.measure.results import ViewStep, ViewSweep
from es_lighting.analysis.measure.sweeps.settings import Placer, pinned_default_light
from es_lighting.formats.geometries import pose_scene
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.progress import with_progress
from es_lighting.scene.framing import as_tuple, axes_of, framed
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Camera, Scene
from es_lighting.scene.values import if_set

# The diameter of the scene's bounding sphere, over the picture's shorter side.
_SIZES = (2, 1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64)
_ALWAYS_TRIED = 4
_MIN_PIXELS = 12
_MAX_ELEVATION, _HIGH_ELEVATION = 35, 60  # degrees, for the main orbit and a second one


def sweep_view(pair: RendererPair, scene: Scene, threshold: float) -> ViewSweep:
    pose, side = pose_scene(scene), min(pair.left.size)
    bounds, pinned = pose.bounds, pinned_default_light(scene)
    camera = framed(pose.world_camera(scene.camera), bounds)
    placer = Placer("camera", pose.parent_matrix(scene.camera.parent))
    headings = list(_headings(camera))
    steps: list[ViewStep] = []
    filled: dict[tuple[int, int], int] = {}  # the pixels covered where the scene fills the picture
    for at, size in enumerate(with_progress(_SIZES, "Going around")):
        is_settled = all(step.spread_db >= threshold for step in steps[-len(headings) :])
        if at >= _ALWAYS_TRIED and (is_settled or size * side < _MIN_PIXELS):
            break
        distance, zoom = _zoom(camera, bounds, size * side / pair.left.size[1])
        common = *zoom, *_depth_range(scene.camera, bounds, distance), *pinned
        for heading in headings:
            settings = *_viewpoint(placer, camera, bounds, heading, distance), *common
            found = pair.difference(with_settings(scene, settings))
            if size == 1:
                filled[heading] = found.covered_pixels
            # Far away, errors are as large as ever, but fewer.
            area_ratio = max(filled.get(heading, 0) / max(found.covered_pixels, 1), 1)
            spread = found.psnr_db + 10 * math.log10(area_ratio)
            viewpoint = {
                "azimuth": heading[0],
                "elevation": heading[1],
                "pixels": round(size * side),
            }
            steps.append(ViewStep(**vars(found), **viewpoint, spread_db=spread, settings=settings))
    smallest_bad = min((s.pixels for s in steps if s.spread_db < threshold), default=math.inf)
    good = max((step.pixels for step in steps if step.pixels < smallest_bad), default=None)
    return ViewSweep("view", min(steps, key=lambda step: step.psnr_db), good, tuple(steps))


def _headings(camera: Camera) -> Iterator[tuple[int, int]]:
    """Degrees round from the scene's own view, and above the horizon."""
    sine = -glm.dot(axes_of(camera)[2], glm.normalize(glm.dvec3(*camera.up)))
    elevation = min(max(round(math.degrees(math.asin(sine))), -_MAX_ELEVATION), _MAX_ELEVATION)
    yield from ((azimuth, elevation) for azimuth in range(0, 360, 45))
    yield from ((azimuth, _HIGH_ELEVATION) for azimuth in range(0, 360, 90))


def _zoom(camera: Camera, bounds: Bounds, fraction: float) -> tuple[float, tuple[str, ...]]:
    """The distance and settings at which the bounding sphere is this much of the view's height."""
    if camera.ortho_height is not None:
        return 2 * bounds.radius, (f"camera.ortho_height={2 * bounds.radius / fraction:.6g}",)
    slope = fraction * math.tan(math.radians(camera.fov) / 2)
    return bounds.radius * math.hypot(1, 1 / slope), ()


def _viewpoint(
    placer: Placer, camera: Camera, bounds: Bounds, heading: tuple[int, int], distance: float
) -> tuple[str, ...]:
    right, up = axes_of(camera)[0], glm.normalize(glm.dvec3(*camera.up))
    azimuth, elevation = map(math.radians, heading)
    horizontal = glm.dvec3(glm.cross(right, up)) * math.cos(azimuth) + right * math.sin(azimuth)
    centre = glm.dvec3(*bounds.centre)
    eye = centre + (horizontal * math.cos(elevation) + up * math.sin(elevation)) * distance
    digits = 5 - math.floor(math.log10(bounds.radius))
    return tuple(
        placer.point(key, [round(part, digits) for part in as_tuple(point)])
        for key, point in (("position", eye), ("target", centre))
    )


def _depth_range(given: Camera, bounds: Bounds, distance: float) -> tuple[str, ...]:
    if if_set(given.near) is None and if_set(given.far) is None:
        return ()
    near, far = (distance - bounds.radius) / 2, 2 * (distance + bounds.radius)
    return f"camera.near={near:.6g}", f"camera.far={far:.6g}"
