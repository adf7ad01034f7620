"""The DFG table of the split-sum approximation: the BRDF integrated under a uniform white sky."""

import numpy as np

from es_lighting.meshes.mesh import Doubles

_SIDE = 32
_RINGS, _SPOKES = 32, 12


def integrate_dfg(min_roughness: float) -> Doubles:
    """Returns (roughness, N·V, 3): F0's scale, F90's scale and the diffuse albedo. N is +Z, and V
    lies in the XZ plane.
    """
    steps = np.linspace(0, 1, _SIDE)
    a2 = np.maximum(steps, min_roughness)[:, None, None, None] ** 4
    nv = np.maximum(steps, 0.01)[:, None, None]
    vx = np.sqrt(1 - nv**2)
    # Samples are denser towards the rim, where GGX has its long tail.
    inwards = ((np.arange(_RINGS) + 0.5) / _RINGS)[:, None]
    xi, weight = 1 - inwards**2, 2 * inwards
    cos_phi = np.cos(np.pi * (np.arange(_SPOKES) + 0.5) / _SPOKES)

    nh = np.sqrt((1 - xi) / (1 + (a2 - 1) * xi))  # importance sampling of D
    vh = np.maximum(vx * np.sqrt(1 - nh**2) * cos_phi + nv * nh, 0)
    nl = np.maximum(2 * vh * nh - nv, 0)
    smith = nl * np.sqrt(nv**2 * (1 - a2) + a2) + nv * np.sqrt(nl**2 * (1 - a2) + a2)
    specular, fresnel = weight * 2 * nl * vh / (nh * smith), (1 - vh) ** 5

    vl = vx * np.sqrt(xi) * cos_phi + nv * np.sqrt(1 - xi)  # L is cosine-weighted
    diffuse = weight * 0.96 * (1 - (1 - np.sqrt((1 + vl) / 2)) ** 5)
    sums = np.broadcast_arrays(specular * (1 - fresnel), specular * fresnel, diffuse)
    return np.stack([each.mean(axis=(2, 3)) for each in sums], axis=-1)
