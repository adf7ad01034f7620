"""A model's visible triangles at a time, worked out by glTF's rules."""

import numpy as np

from tests.formats.samples import triangles_of


def corners_at(model, seconds=None, clip=0):
    """(triangles, 3, 3). With no time, in the saved pose."""
    nodes, weights = model.nodes, dict(model.nodes.weights)
    state = {"translation": nodes.translations, "rotation": nodes.rotations, "scale": nodes.scales}
    state = {path: values.copy() for path, values in state.items()}
    if seconds is not None:
        for path, moved, values in model.clips[clip].sample(np.array([float(seconds)])):
            for node, value in zip(moved, values[0], strict=True):
                state.get(path, weights)[node] = value
    world = nodes.model_matrices(*state.values())
    hidden = np.append(nodes.hierarchy.with_descendants(~nodes.visible), False)
    found = []
    for mesh in model.meshes:
        for at, node in enumerate(mesh.nodes):
            for part in () if hidden[node] else mesh.parts:
                shape = part.mesh
                points = shape.positions + mesh.origin
                if shape.morph_positions is not None:
                    points += weights[node] @ shape.morph_positions.reshape(len(points), -1, 3)
                matrix = world[node] @ (np.eye(4) if mesh.matrices is None else mesh.matrices[at])
                if mesh.skin:
                    joints = mesh.skin.joint_matrices(world)[shape.joints.astype(int)]
                    matrix = np.einsum("vj,vjab->vab", shape.weights, joints)
                points = (matrix[..., :3, :3] @ points[..., None])[..., 0] + matrix[..., :3, 3]
                found.append(points[shape.triangles])
    return np.concatenate(found)


def shows(model, expected, seconds=None, clip=0):
    found = corners_at(model, seconds, clip)
    assert triangles_of(found.round(3)) == triangles_of(np.round(expected, 3))
    return True


def uvs_by_position(part, name="uvs"):
    rows = getattr(part.mesh, name).astype(float).round(4).tolist()
    return [uv for _, uv in sorted(zip(part.mesh.positions.tolist(), rows, strict=True))]
