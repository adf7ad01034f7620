"""A caller's Mesh as a model, by the same steps as one from a file."""

from pathlib import Path
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.models.assemble import assemble
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import Asset, Primitive
from es_lighting.scene.array_mesh import Mesh
from es_lighting.scene.model import Model

_by_angle: WeakKeyDictionary[Mesh, WeakValueDictionary[float, Model]] = WeakKeyDictionary()
_latest: WeakKeyDictionary[Mesh, Model] = WeakKeyDictionary()


class _MemoryContext(LoadContext):
    def error(self, cause: str, cure: str = "") -> InputError:
        return super().error(cause, "Check its positions and triangles.")


def model_of(mesh: Mesh, smooth_angle: float) -> Model:
    """Cached while the model is in use. Each mesh's latest model lives as long as the mesh."""
    known = _by_angle.setdefault(mesh, WeakValueDictionary())
    if (model := known.get(smooth_angle)) is None:
        primitive = Primitive(mesh.positions, mesh.triangles, mesh.normals, mesh.uvs, mesh.colors)
        with np.errstate(all="ignore"):
            model = assemble(Asset([primitive]), smooth_angle, _MemoryContext(Path(repr(mesh))))
        known[smooth_angle] = _latest[mesh] = model
    return model
