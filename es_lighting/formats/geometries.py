"""The geometry of a scene's objects, with their models read."""

from collections.abc import Iterable
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.formats.models import Model, load_model
from es_lighting.meshes.shapes import Shape
from es_lighting.scene import limits
from es_lighting.scene.array_mesh import Mesh
from es_lighting.scene.geometry import Geometry, detail_of
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.types import Object, Scene
from es_lighting.scene.values import if_set


def source_of(obj: Object) -> Shape | Model | None:
    if obj.model is None:
        return obj.shape
    if isinstance(obj.model, Mesh):
        from es_lighting.formats.models.memory import model_of

        return model_of(obj.model, float(obj.smooth_angle))
    return load_model(Path(str(obj.model)), if_set(obj.smooth_angle))


def pose_scene(scene: Scene) -> ScenePose:
    """A checked scene's pose at its `time`."""
    return ScenePose(scene.objects, geometries_of(scene.objects), scene.time)


def geometries_of(objects: Iterable[Object]) -> list[Geometry]:
    """The geometry of each checked object, refused if together they pass the triangle limit."""
    known: dict[tuple[object, ...], Geometry] = {}
    distinct: set[Geometry] = set()
    triangles = 0
    geometries = []
    for index, obj in enumerate(objects):
        key = (obj.shape, obj.model, obj.detail, if_set(obj.smooth_angle))
        if key not in known:
            known[key] = geometry = Geometry(source_of(obj), detail_of(obj))
            triangles += 0 if geometry in distinct else geometry.stored_triangles
            distinct.add(geometry)
            if triangles > limits.TRIANGLES:
                raise InputError(
                    f"objects[{index}].detail: this makes {triangles:,} distinct triangles, and "
                    f"the limit is {limits.TRIANGLES:,}. Lower the detail."
                )
        geometries.append(known[key])
    return geometries
