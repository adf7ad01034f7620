"""Which primitives are merged into one mesh, and which stay meshes of their own, with instances."""

from dataclasses import dataclass, replace

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import Asset, Primitive
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene import limits
from es_lighting.scene.hierarchy import Indices, Mask
from es_lighting.scene.nodes import ROOT, Skin

# Up to so many triangles in all its copies, a primitive costs less merged than as a draw.
_MAX_MERGED_COPIES = 1024
_MIN_VOLUME = 1e-9  # of a matrix's axes at length 1; with less it cannot be inverted reliably


@dataclass(eq=False)
class Instanced:
    """Primitives that the same nodes show, in their own coordinates. As in `ModelMesh`."""

    primitives: list[Primitive]
    nodes: Indices
    matrices: Doubles | None
    skin: Skin | None


def sort_out(asset: Asset, context: LoadContext) -> tuple[list[Primitive], list[Instanced]]:
    """Those to merge, with `transforms` into the model's coordinates, and the others."""
    if (shown := sum(each.triangle_count for each in asset.primitives)) > limits.SHOWN_TRIANGLES:
        raise context.error(
            f"with every copy of its meshes it has {shown:,} triangles, over the limit of "
            f"{limits.SHOWN_TRIANGLES:,}",
            "Simplify the model.",
        )
    world, is_static = asset.nodes.saved_matrices, _static_nodes(asset)
    is_identity = (world == np.eye(4)).all(axis=(1, 2)).tolist()
    merged: list[Primitive] = []
    groups: dict[object, Instanced] = {}
    for primitive in asset.primitives:
        if not (len(primitive.triangles) and primitive.copies):
            continue
        nodes, matrices = primitive.nodes, primitive.transforms
        if nodes is None:
            nodes = np.full(primitive.copies, ROOT)
        if len(nodes) == 1:
            may_merge = is_static[nodes[0]]
        else:
            may_merge = primitive.triangle_count <= _MAX_MERGED_COPIES and is_static[nodes].all()
        if not (may_merge and primitive.is_rigid):
            matrices = None if primitive.skin else matrices  # its joints alone place it
            placement = nodes.tobytes(), matrices is None or matrices.tobytes()
            if (key := (placement, primitive.skin, primitive.is_rigid)) not in groups:
                groups[key] = Instanced([], nodes.astype(np.intp), matrices, primitive.skin)
            groups[key].primitives.append(replace(primitive, nodes=None, transforms=None))
        elif asset.nodes.names:
            if len(nodes) > 1 or not is_identity[nodes[0]]:
                own = world.take(nodes, axis=0)
                matrices = own if matrices is None else own @ matrices
            merged.append(primitive.with_data({"nodes": nodes, "transforms": matrices}))
        else:
            merged.append(primitive)
    check_instance_count(sum(len(group.nodes) for group in groups.values()), context)
    return merged, list(groups.values())


def check_instance_count(count: int, context: LoadContext) -> None:
    if count > limits.INSTANCES:
        raise context.error(
            f"it shows at least {count:,} meshes, over the limit of {limits.INSTANCES:,}",
            "Remove some.",
        )


def _static_nodes(asset: Asset) -> Mask:
    """Visible, moved by no clip, and invertible, so that `nodes` can take their triangles back."""
    nodes = asset.nodes
    excluded = ~nodes.visible
    excluded[[c.node for clip in asset.clips for c in clip.channels if c.path != "weights"]] = True
    linear = nodes.saved_matrices[:-1, :3, :3]
    volumes = np.linalg.det(linear / np.linalg.norm(linear, axis=1, keepdims=True))
    excluded |= ~(np.abs(volumes) > _MIN_VOLUME)
    return np.append(~nodes.hierarchy.with_descendants(excluded), True)
