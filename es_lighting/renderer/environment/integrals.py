"""What GGX's sums come to under a uniform sky of 1, for ggxIntegrals() to look up."""

import numpy as np

from es_lighting.meshes.mesh import Doubles

_SIDE = 32
_RINGS, _SPOKES = 32, 12


def ggx_integrals(smoothest: float) -> Doubles:
    """(roughness, N·V, 3): the specular, grazing and diffuse sums. N is +Z, and V lies in XZ."""
    steps = np.linspace(0, 1, _SIDE)
    a2 = np.maximum(steps, smoothest)[:, None, None, None] ** 4
    nv = np.maximum(steps, 0.01)[:, None, None]
    vx = np.sqrt(1 - nv**2)
    # Rings crowd towards the rim, where a lobe's long tail is.
    inwards = ((np.arange(_RINGS) + 0.5) / _RINGS)[:, None]
    share, weight = 1 - inwards**2, 2 * inwards
    around = np.cos(np.pi * (np.arange(_SPOKES) + 0.5) / _SPOKES)

    nh = np.sqrt((1 - share) / (1 + (a2 - 1) * share))  # facets, as often as they occur
    vh = np.maximum(vx * np.sqrt(1 - nh**2) * around + nv * nh, 0)
    nl = np.maximum(2 * vh * nh - nv, 0)
    hidden = nl * np.sqrt(nv**2 * (1 - a2) + a2) + nv * np.sqrt(nl**2 * (1 - a2) + a2)
    gloss, f = weight * 2 * nl * vh / (nh * hidden), (1 - vh) ** 5

    vl = vx * np.sqrt(share) * around + nv * np.sqrt(1 - share)  # light, as a matte face takes it
    matte = weight * 0.96 * (1 - (1 - np.sqrt((1 + vl) / 2)) ** 5)
    sums = np.broadcast_arrays(gloss * (1 - f), gloss * f, matte)
    return np.stack([each.mean(axis=(2, 3)) for each in sums], axis=-1)
