"""One true sentence on why two shadings differ at a pixel, chosen from its numbers."""

from collections.abc import Iterator

import numpy as np

from es_lighting.analysis.explain.probes import Lighting
from es_lighting.analysis.measure.difference import TOLERANCE
from es_lighting.meshes.mesh import Doubles

# The points that are lit: the pixel's own, the same without its normal map, that without its
# roughness map too, and the triangle's corners.
PIXEL, UNMAPPED_NORMAL, UNMAPPED, CORNERS = 0, 1, 2, slice(3, 6)
_EDGE = 0.1  # a change in a shadow or a cone across the triangle that counts as its edge


def agreement(gap: int) -> str | None:
    if gap > TOLERANCE:
        return None
    closeness = f"to within {gap} of 255 levels" if gap else "exactly"
    return f"The two shadings agree here, {closeness}."


def own_shaders(gap: int) -> str:
    return f"The scene's own shaders differ here by {gap} levels, and their terms cannot be seen."


def reason(
    lighting: Lighting, terms: Doubles, other: Doubles, weights: Doubles, normals: Doubles
) -> str:
    """`terms` are (points, lights, 3, RGB) and `other` is (points, RGB), with maps applied."""
    return max(_causes(lighting, terms, other, weights, normals), key=lambda cause: cause[0])[1]


def _causes(
    lighting: Lighting, terms: Doubles, other: Doubles, weights: Doubles, normals: Doubles
) -> Iterator[tuple[float, str]]:
    """Each with how much of the difference it makes. Where nothing else does, the first stands."""
    yield 1e-4, "This pixel is on an edge, or shows through to a surface where the two differ."
    totals = terms.sum(axis=(1, 2)) + other
    yield (
        _size(totals[PIXEL] - totals[UNMAPPED_NORMAL]),
        "A normal map tilts the normal at this pixel, and the vertices know nothing of it.",
    )
    yield (
        _size(totals[UNMAPPED_NORMAL] - totals[UNMAPPED]),
        "A map gives this pixel a roughness of its own, and the vertices know only its average.",
    )
    yield (
        _size(other[UNMAPPED] - weights @ other[CORNERS]),
        "The environment's light changes between the vertices, and a blend of them misses that.",
    )
    missed = terms[UNMAPPED] - np.einsum("c,cltk->ltk", weights, terms[CORNERS])
    for light, (ambient, diffuse, specular) in enumerate(missed):
        name = f"light {light}" if len(missed) > 1 else "the light"
        if edge := _edge(lighting, light, name):
            yield _size(ambient + diffuse + specular), edge
        else:
            yield _size(specular), _highlight(specular.sum() > 0, f" of {name}" * (len(missed) > 1))
            yield _size(ambient + diffuse), _diffuse(lighting, light, name, normals)


def _edge(lighting: Lighting, light: int, name: str) -> str | None:
    here = slice(UNMAPPED, None)
    if np.ptp(lighting.cone[here, light]) > _EDGE:
        return f"The edge of {name}'s cone crosses this triangle, and blending smears it."
    facing = lighting.n_dot_l[here, light] > 0  # a face turned away is in its own shadow anyway
    if facing.any() and np.ptp(lighting.shadow[here, light][facing]) > _EDGE:
        return f"The edge of {name}'s shadow crosses this triangle, and blending smears it."
    return None


def _highlight(is_missed: bool, whose: str) -> str:
    if is_missed:
        return f"The highlight{whose} falls between the vertices, so blending them misses it."
    return (
        f"A vertex catches the highlight{whose}, and blending spreads that along the triangles' "
        "edges to here, where there is less."
    )


def _diffuse(lighting: Lighting, light: int, name: str, normals: Doubles) -> str:
    here = slice(UNMAPPED, None)
    if np.ptp(lighting.to_light[here, light], axis=0).max() > np.ptp(normals, axis=0).max():
        return (
            f"{name.capitalize()} is close to a large face, so its direction and distance here are "
            "not a blend of the corners'."
        )
    if lighting.n_dot_l[here, light].min() < 0:
        return f"The surface turns away from {name} in this triangle, and blending blurs that."
    return "The normal turns far across this triangle, so N·L here is no blend of the corners'."


def _size(color: Doubles) -> float:
    return float(np.abs(color).max())
