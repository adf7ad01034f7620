"""The shapes. Per-vertex pictures depend on the triangles, so their grids are fixed."""

from typing import Literal

import numpy as np

from es_lighting.meshes.mesh import Doubles, Indices, Mesh

Shape = Literal["sphere", "cube", "plane", "torus", "cylinder"]

DEFAULT_DETAIL: dict[Shape, int] = {
    "plane": 1,
    "cube": 1,
    "sphere": 18,
    "torus": 18,
    "cylinder": 18,
}
MIN_DETAIL: dict[Shape, int] = {"plane": 1, "cube": 1, "sphere": 2, "torus": 3, "cylinder": 2}

_RING, _TUBE = 0.7, 0.3
# The half size of each shape's bounding box, and the radius of its bounding sphere.
EXTENT: dict[Shape, tuple[tuple[float, float, float], float]] = {
    "plane": ((0.5, 0.5, 0.0), 0.5**0.5),
    "cube": ((0.5, 0.5, 0.5), 0.75**0.5),
    "sphere": ((1.0, 1.0, 1.0), 1.0),
    "torus": ((_RING + _TUBE, _TUBE, _RING + _TUBE), _RING + _TUBE),
    "cylinder": ((1.0, 1.0, 1.0), 2**0.5),
}

_X, _Y, _Z = np.eye(3)
_CUBE_AXES = ((_X, _Y), (-_X, _Y), (-_Z, _Y), (_Z, _Y), (_X, -_Z), (_X, _Z))


def shape_triangles(shape: Shape, detail: int) -> int:
    if shape == "sphere":  # a cell at a pole is one triangle
        return 4 * detail * (detail - 1)
    if shape == "cylinder":  # each column is two triangles, and one of each end
        return 8 * detail
    return {"plane": 2, "cube": 12, "torus": 4}[shape] * detail**2


def make_shape(shape: Shape, detail: int) -> Mesh:
    makers = {
        "plane": _plane,
        "cube": _cube,
        "sphere": _sphere,
        "torus": _torus,
        "cylinder": _cylinder,
    }
    return makers[shape](detail)


def _plane(detail: int) -> Mesh:
    return _squares(detail, ((_X, _Y),), offset=0.0)


def _cube(detail: int) -> Mesh:
    return _squares(detail, _CUBE_AXES, offset=0.5)


def _squares(detail: int, axes: tuple[tuple[Doubles, Doubles], ...], offset: float) -> Mesh:
    uvs, triangles = _grid(detail, detail)
    normals = np.repeat([np.cross(u, v) for u, v in axes], len(uvs), axis=0)
    positions = np.concatenate([(uvs - 0.5) @ np.array(pair) for pair in axes]) + offset * normals
    faces = np.concatenate([triangles + face * len(uvs) for face in range(len(axes))])
    return _mesh(positions, normals, faces, np.tile(uvs, (len(axes), 1)))


def _sphere(detail: int) -> Mesh:
    columns = 2 * detail
    uvs, triangles = _grid(columns, detail)
    points = _outward(uvs[:, 0], (uvs[:, 1] - 0.5) * np.pi)
    has_area = np.ones((detail, columns, 2), bool)
    has_area[0, :, 0] = has_area[-1, :, 1] = False
    return _mesh(points, points, triangles[has_area.ravel()], uvs)


def _torus(detail: int) -> Mesh:
    uvs, triangles = _grid(2 * detail, detail)
    normals = _outward(uvs[:, 0], (uvs[:, 1] - 0.5) * 2 * np.pi)
    ring = _outward(uvs[:, 0], np.zeros(len(uvs)))
    return _mesh(_RING * ring + _TUBE * normals, normals, triangles, uvs)


def _cylinder(detail: int) -> Mesh:
    uvs, side = _grid(columns := 2 * detail, 1)
    outward = _outward(uvs[:, 0], np.zeros(len(uvs)))
    positions, normals = [outward + np.outer(2 * uvs[:, 1] - 1, _Y)], [outward]
    all_uvs, triangles = [uvs], [side]
    disc, rim = np.vstack([outward[:columns], np.zeros(3)]), np.arange(columns, dtype=np.uint32)
    fan = np.column_stack([rim, np.roll(rim, -1), np.full_like(rim, columns)])
    for sign in (1, -1):
        triangles.append(fan[:, ::sign] + sum(map(len, positions)))
        positions.append(disc + sign * _Y)
        normals.append(np.broadcast_to(sign * _Y, disc.shape))
        all_uvs.append(0.5 + 0.5 * disc[:, ::2] * (1, -sign))
    return _mesh(np.vstack(positions), np.vstack(normals), np.vstack(triangles), np.vstack(all_uvs))


def _outward(u: Doubles, latitude: Doubles) -> Doubles:
    longitude = (u - 0.5) * 2 * np.pi
    level = np.cos(latitude)
    points = np.column_stack(
        [level * np.sin(longitude), np.sin(latitude), level * np.cos(longitude)]
    )
    return points.round(12)  # sin(pi) is not quite 0, which would open a seam


def _grid(columns: int, rows: int) -> tuple[Doubles, Indices]:
    """Each cell is split from its corner (u+, v−) to its corner (u−, v+)."""
    v, u = np.mgrid[: rows + 1, : columns + 1]
    uvs = np.column_stack([u.ravel() / columns, v.ravel() / rows])
    corner = (v * (columns + 1) + u)[:-1, :-1].reshape(-1, 1).astype(np.uint32)
    above = columns + 1
    return uvs, (corner + np.array([0, 1, above, 1, above + 1, above], np.uint32)).reshape(-1, 3)


def _mesh(positions: Doubles, normals: Doubles, triangles: Indices, uvs: Doubles) -> Mesh:
    return Mesh(
        positions.astype(np.float32), normals.astype(np.float32), triangles, uvs.astype(np.float32)
    )
