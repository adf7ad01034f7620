"""Skins and morph targets on the GPU: passes that write posed vertices for other draws to read.

One pass by transform feedback keeps deforming out of every other shader, users' own included. A
shadow map or a tile-based GPU's binning pass then does not repeat it either.
"""

from dataclasses import replace

import numpy as np

from es_lighting.gles.textures import DATA_SIDE
from es_lighting.meshes.mesh import Floats, Mesh
from es_lighting.renderer.frame import (
    BufferData,
    DataTexture,
    Draw,
    FeedbackPass,
    VertexInput,
    Vertices,
    shared,
)
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.world.instances import MeshBuffers, buffers_of
from es_lighting.scene.deformation import Deformation


class Deformer:
    """One part of a mesh, in the poses of all its instances."""

    def __init__(self, deformation: Deformation, mesh: Mesh, tangent_uv_set: int | None) -> None:
        self._deformation = deformation
        self._rest = rest = shared(
            (mesh, tangent_uv_set, Deformer), lambda: _rest(mesh, tangent_uv_set)
        )
        self._count, self._instances = len(rest.mesh.positions), len(deformation.morph_weights)
        is_flat = rest.mesh.is_flat_shaded
        sizes = {
            "Position": 3,
            "Normal": 3 * (not is_flat),
            "Tangent": 4 * (tangent_uv_set is not None),
        }
        self._sizes = {name: size for name, size in sizes.items() if size}
        self._stride = sum(sizes.values())
        self._posed = self._output(self._stride)
        self._face_normals = self._output(3) if is_flat else None
        self._poses = DataTexture(_pose_texels(deformation).reshape(-1, 4))
        self._made_from = deformation.morph_weights
        self._passes = (self._deform_pass(), *([self._normals_pass()] if is_flat else []))

    def passes(self) -> tuple[FeedbackPass, ...]:
        """The very same objects until the poses change."""
        if self._deformation.morph_weights is not self._made_from:
            self._made_from = self._deformation.morph_weights
            self._poses.array = _pose_texels(self._deformation).reshape(-1, 4)
            self._passes = tuple(map(replace, self._passes))
        return self._passes

    def buffers(self, instance: int) -> MeshBuffers:
        """The mesh of one instance, whose vertices are those that the passes write."""
        first, attributes = instance * self._count, {}
        offset = first * self._stride
        for name, size in self._sizes.items():
            attributes[f"a{name}"] = VertexInput(self._posed, size, offset, self._stride)
            offset += size
        if self._face_normals:
            attributes["aNormal"] = VertexInput(self._face_normals, 3, 3 * first, 3)
        return self._rest.with_attributes(attributes)

    def _output(self, floats: int) -> BufferData:
        return BufferData(np.empty(0, np.float32), 4 * floats * self._count * self._instances)

    def _deform_pass(self) -> FeedbackPass:
        mesh, joints = self._rest.mesh, self._deformation.joint_matrices
        targets = (
            shared((mesh, DataTexture), lambda: _morph_texture(mesh))
            if mesh.morph_targets
            else None
        )
        switches = {
            "SKIN": joints is not None,
            "EIGHT_JOINTS": mesh.joints is not None and mesh.joints.shape[1] > 4,
            "MORPHED_VECTORS": _morphed_vectors(mesh),
            "NORMALS": "Normal" in self._sizes,
            "TANGENTS": "Tangent" in self._sizes,
            "SIDE_BITS": DATA_SIDE.bit_length() - 1,
        }
        varyings = tuple(f"v{name}" for name in self._sizes)
        program = program_text("deform/deform.vert", "passes/empty.frag", switches, varyings)
        attributes = {f"a{name}": self._rest.attribute(f"a{name}") for name in self._sizes}
        for name, rows in (("aJoints", mesh.joints), ("aWeights", mesh.weights)):
            if rows is not None and joints is not None:
                data, width = BufferData(rows), rows.shape[1]
                for first in range(0, width, 4):
                    attributes[name + "2" * (first > 0)] = VertexInput(data, 4, first, width)
        uniforms = {
            "uPoseSize": len(self._poses.array) // self._instances,
            "uFirstMorph": 0 if joints is None else 3 * joints.shape[1],
            "uVertexCount": self._count,
        }
        textures = {"sPoses": self._poses} | ({"sMorphTargets": targets} if targets else {})
        draw = Draw(
            program,
            Vertices(attributes, None),
            self._instances,
            uniforms=uniforms,
            textures=textures,
        )
        return FeedbackPass(draw, self._count, self._posed)

    def _normals_pass(self) -> FeedbackPass:
        assert self._face_normals is not None
        varyings = tuple(f"vNormal{corner}" for corner in "ABC")
        program = program_text("deform/face-normals.vert", "passes/empty.frag", {}, varyings)
        corners = {
            f"aCorner{corner}": VertexInput(self._posed, 3, at * self._stride, 3 * self._stride)
            for at, corner in enumerate("ABC")
        }
        triangles = self._count // 3 * self._instances
        return FeedbackPass(Draw(program, Vertices(corners, None)), triangles, self._face_normals)


def _rest(mesh: Mesh, tangent_uv_set: int | None) -> MeshBuffers:
    buffers = buffers_of(mesh, 1, tangent_uv_set)
    if not mesh.is_flat_shaded:
        return buffers
    corners = buffers.mesh.triangles.ravel()  # face-normals.vert reads each three as a triangle
    in_order = np.arange(len(corners), dtype=np.uint32).reshape(-1, 3)
    return MeshBuffers(buffers.mesh.with_vertices(corners, in_order))


def _pose_texels(deformation: Deformation) -> Floats:
    """(instances, texels, 4), as deform.vert reads sPoses."""
    joints, weights = deformation.joint_matrices, deformation.morph_weights
    used_first = np.argsort(weights == 0, axis=1, kind="stable")
    morphs = np.zeros((len(weights), weights.shape[1] + 1, 4), np.float32)
    morphs[:, :-1, 0], morphs[:, :-1, 1] = np.take_along_axis(weights, used_first, 1), used_first
    if joints is None:
        return morphs
    return np.concatenate([joints.reshape(len(joints), -1, 4), morphs], axis=1, dtype=np.float32)


def _morphed_vectors(mesh: Mesh) -> int:
    morphs = mesh.morph_positions, mesh.morph_normals, mesh.morph_tangents
    return max((at for at, rows in enumerate(morphs, 1) if rows is not None), default=0)


def _morph_texture(mesh: Mesh) -> DataTexture:
    count = len(mesh.positions)
    texels = np.zeros((mesh.morph_targets, count, _morphed_vectors(mesh), 4), np.float32)
    for at, rows in enumerate((mesh.morph_positions, mesh.morph_normals, mesh.morph_tangents)):
        if rows is not None:
            texels[: rows.shape[1] // 3, :, at, :3] = rows.reshape(count, -1, 3).swapaxes(0, 1)
    return DataTexture(texels.reshape(-1, 4))
