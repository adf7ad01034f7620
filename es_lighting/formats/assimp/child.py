"""Run as a script: reads one file with assimp, and pickles it. A crash then ends only this."""

import os
import pickle
import sys
from contextlib import suppress
from typing import Any

import assimp_py as assimp


def _read(path: str, most_triangles: int) -> dict[str, Any]:
    steps = assimp.Process_Triangulate | assimp.Process_SortByPType | assimp.Process_GenUVCoords
    scene: Any = assimp.import_file(path, steps | assimp.Process_TransformUVCoords)
    nodes: list[Any] = []
    waiting, triangles = [(scene.root_node, -1)], 0
    for node, parent in waiting:
        waiting += [(child, len(nodes)) for child in node.children]
        nodes.append((parent, node.transformation, list(node.mesh_indices or ())))
        triangles += sum(scene.meshes[at].num_faces for at in nodes[-1][2])
    if triangles > most_triangles:
        return {"triangles": triangles}
    meshes = [
        {
            "corners": mesh.num_indices // max(mesh.num_faces, 1),
            "material": mesh.material_index,
            "triangles": bytes(mesh.indices or b""),
            "positions": bytes(mesh.vertices or b""),
            "normals": bytes(mesh.normals or b""),
            "uvs": bytes(mesh.texcoords[0]) if mesh.texcoords else b"",
            "colors": bytes(mesh.colors[0]) if mesh.colors else b"",
        }
        for mesh in scene.meshes
    ]
    return {"triangles": triangles, "nodes": nodes, "meshes": meshes, "materials": scene.materials}


def _main(path: str, most_triangles: str, most_bytes: str) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # the library prints
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (int(most_bytes),) * 2)
    try:
        answer = _read(path, int(most_triangles))
    except Exception as error:
        answer = {"error": str(error).replace(f"Assimp error loading '{path}': ", "")}
    with answers:
        pickle.dump(answer, answers)


if __name__ == "__main__":
    _main(*sys.argv[1:])
