"""Draws a surface computed in numpy, per vertex beside per fragment: python surface.py"""

import numpy as np

import es_lighting as es

SIDE = 40  # vertices

z, x = np.mgrid[-1 : 1 : SIDE * 1j, -1 : 1 : SIDE * 1j]
distance = np.hypot(x, z)
y = 0.3 * np.cos(9 * distance) * np.exp(-1.8 * distance)
positions = np.column_stack([x.ravel(), y.ravel(), z.ravel()])

corner = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)[:-1, :-1].reshape(-1, 1, 1)
triangles = (corner + np.array([(0, SIDE, 1), (1, SIDE, SIDE + 1)])).reshape(-1, 3)

height = (y - y.min()).reshape(-1, 1) / np.ptp(y)
colors = (1 - height) * (0.1, 0.35, 0.9) + height * (1.0, 0.6, 0.1)

scene = es.Scene(
    camera=es.Camera(direction=(-0.3, -0.8, -1)),
    objects=[es.Object(model=es.Mesh(positions, triangles, colors=colors), smooth_angle=90)],
)
es.render(scene, (1280, 480), shading="both").save("surface.png")
print("surface.png")
