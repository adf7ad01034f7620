"""Bakes a scene's light into vertex colours, splitting triangles until the picture is close."""

import copy
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Integral, Real
from pathlib import Path
from tempfile import TemporaryDirectory

from es_lighting.analysis.measure.difference import GOOD_DB
from es_lighting.device.driver import DriverName
from es_lighting.errors import InputError, notice
from es_lighting.export.baking.comparing import FileComparer, reference_picture
from es_lighting.export.baking.glb import GlbWriter
from es_lighting.export.baking.losses import tell_of_clipping, tell_of_curves, tell_of_losses
from es_lighting.export.baking.probe import Lit
from es_lighting.export.baking.surfaces import gather_surfaces
from es_lighting.export.baking.vertex_light import VertexLight
from es_lighting.files import check_writable, write_atomically
from es_lighting.formats import models
from es_lighting.formats.scenes.storage import SceneName, as_scene
from es_lighting.gles.textures import Size
from es_lighting.progress import Progress
from es_lighting.renderer.builder import Options
from es_lighting.renderer.play.resources import Resources, headless_resources
from es_lighting.renderer.renderer import DEFAULT_SIZE, Folder, checked_size, use_driver
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene import limits
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.tables import quote
from es_lighting.scene.types import Material, Scene

MAX_TRIANGLES = 200_000
_HIGHEST_DB = 100
_UNCHANGED_DB = 0.01
_LEAST_GAIN_DB = 0.1  # for which a file with more triangles is preferred
_OPTIONS = Options("per-fragment", frozen=True, coverage=True, cull=False, single_frame=True)
_SHADER_KEYS = ("shaders", "uniforms", "inputs")


@dataclass(frozen=True)
class Baked:
    triangles: int
    psnr_db: float  # of the file as drawn, against the scene per fragment; inf if they are the same
    reached: bool


def bake(
    scene: Scene | SceneName,
    path: str | os.PathLike[str],
    size: Size = DEFAULT_SIZE,
    *,
    min_psnr: float = GOOD_DB,
    max_triangles: int = MAX_TRIANGLES,
    highlights: bool = False,
    outside_files: bool = False,
    driver: DriverName = "auto",
    angle_dir: Folder | None = None,
) -> Baked:
    """Writes the lit scene as an unlit .glb, whether or not it reaches `min_psnr` at that size."""
    path, size = Path(path), checked_size(size)
    check_request(path, min_psnr, max_triangles)
    use_driver(driver, angle_dir)
    with models.outside_files(outside_files):
        scene = as_scene(scene)
        with headless_resources() as resources:
            baker = _Baker(resources, scene, path, size, int(max_triangles), highlights)
            data, result = baker.bake(float(min_psnr))
            resources.context.check()
    write_atomically(path, data)
    return result


def check_request(path: Path, min_psnr: object, max_triangles: object) -> None:
    if path.suffix.lower() != ".glb":
        raise InputError(f"{path}: end the name in .glb.")
    check_writable(path)
    if not (isinstance(min_psnr, Real) and 0 <= float(min_psnr) <= _HIGHEST_DB):
        raise InputError(
            f"min-psnr: expected decibels from 0 to {_HIGHEST_DB}, not {quote(min_psnr)}."
        )
    if not (isinstance(max_triangles, Integral) and 1 <= int(max_triangles) <= limits.TRIANGLES):
        raise InputError(
            f"max-triangles: expected a whole number from 1 to {limits.TRIANGLES:,}, not "
            f"{quote(max_triangles)}."
        )


class _Baker:
    def __init__(
        self,
        resources: Resources,
        scene: Scene,
        path: Path,
        size: Size,
        max_triangles: int,
        highlights: bool,
    ) -> None:
        renderer = SceneRenderer(resources)
        frame, builder = renderer.build(scene, size, _OPTIONS), renderer.builder
        _check_scene(builder.batches.pose, path)
        reference = reference_picture(renderer, frame, highlights=highlights)
        self._comparer = FileComparer(resources, builder, scene.camera, reference)
        if not self._comparer.pixels:
            notice("No object is in view, so the PSNR says nothing. Check the scene's camera.")
        tell_of_losses(builder, highlights=highlights)
        if builder.has_users_shaders:
            renderer.draw(_with_built_in_shaders(scene), size, replace(_OPTIONS, normal_maps=False))
        elif any(
            b.technique.tangent_uv_set("per-fragment") is not None for b in builder.batches.all
        ):
            renderer.draw(scene, size, replace(_OPTIONS, normal_maps=False))
        self._max_triangles = max_triangles
        self._surfaces = gather_surfaces(renderer, max_triangles)
        pixels = self._comparer.pixels or size[0] * size[1]
        self._light = VertexLight(renderer, self._surfaces, pixels, highlights=highlights)
        self._writer = GlbWriter(self._surfaces, builder.batches.pose, builder.view)
        self._settings = builder.render_settings

    def bake(self, min_psnr: float) -> tuple[bytes, Baked]:
        best: tuple[bytes, Baked, Lit] | None = None
        progress = Progress("Baking")
        with progress, TemporaryDirectory() as folder:
            for data, psnr_db in self._attempts(min_psnr, Path(folder, "baked.glb"), progress):
                baked = Baked(len(self._surfaces.mesh.triangles), psnr_db, psnr_db >= min_psnr)
                if best is None or baked.reached or psnr_db > best[1].psnr_db + _LEAST_GAIN_DB:
                    best = data, baked, self._light.at_vertices
                if baked.reached:
                    break
        assert best is not None
        data, baked, lit = best
        tell_of_clipping(self._surfaces, lit)
        if not baked.reached:
            tell_of_curves(self._surfaces, self._settings)
        return data, baked

    def _attempts(
        self, min_psnr: float, scratch: Path, progress: Progress
    ) -> Iterator[tuple[bytes, float]]:
        """Files with their PSNRs: split by the estimated error, and further while that helps."""
        mesh, allowed = self._surfaces.mesh, _squared_error(min_psnr)

        def attempt() -> tuple[bytes, float]:
            data = self._writer.write(self._light.at_vertices.colors)
            return data, self._comparer.psnr_db(data, scratch)

        psnr_db = -math.inf
        while True:
            estimate, before = self._refine(allowed, progress), psnr_db
            data, psnr_db = attempt()
            yield data, psnr_db
            if abs(psnr_db - before) < _UNCHANGED_DB or not self._light.sharpen():
                break
        while True:
            count, before = len(mesh.triangles), psnr_db
            estimate = self._refine(estimate / 2, progress)
            if len(mesh.triangles) == count:
                return
            data, psnr_db = attempt()
            yield data, psnr_db
            # The estimate halves each time, so all later steps gain about as much as this one.
            error = _squared_error(psnr_db)
            if error - allowed > 2 * (_squared_error(before) - error):
                return

    def _refine(self, goal: float, progress: Progress) -> float:
        mesh, first, estimate = self._surfaces.mesh, None, 0.0
        if len(mesh.triangles) < self._max_triangles:
            for estimate in mesh.refine(self._light.errors, goal, self._max_triangles):
                first = first or estimate
                if first > goal > 0 and estimate > 0:
                    closer = math.log(first / estimate) / math.log(first / goal)
                    progress.reach(0.9 * max(closer, len(mesh.triangles) / self._max_triangles))
        return estimate


def _squared_error(psnr_db: float) -> float:
    return math.pow(10, -psnr_db / 10)


def _check_scene(pose: ScenePose, path: Path) -> None:
    if not pose.drawables:
        raise InputError("objects: the scene shows none, so there is nothing to bake.")
    shown = set(pose.row_objects.tolist())
    if (count := sum(pose.geometries[at].triangles for at in shown)) > limits.TRIANGLES:
        raise InputError(
            f"objects: each copy of a mesh has light of its own, which makes {count:,} triangles. "
            f"The limit is {limits.TRIANGLES:,}. Remove some, or lower their detail."
        )
    for model in {each.source for each in pose.geometries}:
        files = model.files if isinstance(model, models.Model) and path.exists() else ()
        if any(file.exists() and path.samefile(file) for file in files):
            raise InputError(f"{path}: this is the model being baked. Give another name.")


def _with_built_in_shaders(scene: Scene) -> Scene:
    scene = copy.deepcopy(scene)
    for material in (*scene.materials.values(), *(obj.material for obj in scene.objects)):
        if isinstance(material, Material):
            material.shaders, material.uniforms, material.inputs = None, {}, {}
    for changes in scene.model_materials.values():
        for key in _SHADER_KEYS:
            changes.pop(key, None)
    return scene
