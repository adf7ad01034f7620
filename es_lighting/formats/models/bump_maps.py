"""Telling a normal map from a height map: older formats call both a bump map."""

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.scene.picture import Picture

HEIGHT_MAPS_IGNORED = "height maps are not used, so those surfaces look smooth"
GLOSS_MAPS_IGNORED = "maps of gloss and metal are not used, so each material shines evenly"


def is_normal_map(picture: Picture, context: LoadContext) -> bool:
    """Its pixels are mostly unit vectors that point outwards; a height map's are grey."""
    pixels = context.sample(picture)
    if pixels is None or len(pixels := pixels[pixels.any(axis=1)]) == 0:  # black is unused space
        return False
    vectors = 2 * pixels - 1
    is_normal = (np.abs(np.linalg.norm(vectors, axis=1) - 1) < 0.25) & (vectors[:, 2] > 0)
    x, y, z = vectors.mean(axis=0)
    return bool(is_normal.mean() > 0.6 and z - (x + y) / 2 > 0.1)
