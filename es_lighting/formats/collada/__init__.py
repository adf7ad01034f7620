"""Collada 1.4 and 1.5.

pycollada is not used: it fills polygons' holes, reads no animation channels, and refuses a skin
over a morph.
"""

from es_lighting.formats.collada.animation import Animations
from es_lighting.formats.collada.document import Document
from es_lighting.formats.collada.lights_and_cameras import read_cameras, read_lights
from es_lighting.formats.collada.meshes import Meshes
from es_lighting.formats.collada.tree import Tree
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import Asset


def read(data: bytes, context: LoadContext) -> Asset:
    document = Document(data, context)
    tree = Tree(document)
    meshes = Meshes(document, tree)
    return Asset(
        meshes.primitives,
        tree.nodes(meshes.weights),
        Animations(document, tree, meshes.morphs).clips(),
        read_lights(document, tree),
        read_cameras(document, tree),
    )
