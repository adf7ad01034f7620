"""pyrender, with one node for each cube and one mesh for all. It runs in its own environment."""

import math
from typing import Any

import numpy as np
import pyrender
import trimesh
from PIL import Image

from tools.benchmark.contenders.protocol import read_job, serve


def main(job: dict[str, Any]) -> None:
    scene = pyrender.Scene(bg_color=(*job["background"], 1.0), ambient_light=job["ambient"])
    scene.add(pyrender.PerspectiveCamera(math.radians(job["fov"]), job["near"], job["far"]))
    material = pyrender.MetallicRoughnessMaterial(
        baseColorFactor=(*job["color"], 1.0), metallicFactor=0.0, roughnessFactor=0.5
    )
    cube = pyrender.Mesh.from_trimesh(trimesh.creation.box(), material, smooth=False)
    for matrix in job["matrices"]:
        scene.add(cube, pose=np.array(matrix))
    light = scene.add(pyrender.PointLight(intensity=job["inverse_square_strength"]))
    poses = [trimesh.transformations.translation_matrix(place) for place in job["light_path"]]
    renderer = pyrender.OffscreenRenderer(*job["size"])

    def picture(frame: int) -> Image.Image:
        scene.set_pose(light, poses[frame % len(poses)])
        return Image.fromarray(renderer.render(scene)[0])

    serve(picture, picture)


if __name__ == "__main__":
    main(read_job())
