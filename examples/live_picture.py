"""A screen that shows a new numpy picture in every frame, as it might a camera's."""

import numpy as np

import es_lighting as es

y, x = np.mgrid[-1:1:270j, -16 / 9 : 16 / 9 : 480j]
distance = np.hypot(x, y)[..., None]

screen = es.Material(unlit=True)
scene = es.Scene(
    render=es.RenderSettings(background=0.1),
    camera=es.Camera(position=(0.5, 0.2, 1.7)),
    objects=[es.Object(shape="plane", scale=(16 / 9, 1, 1), material=screen)],
)


def on_frame(scene: es.Scene, seconds: float) -> None:
    ripples = np.sin(12 * distance - 3 * seconds + (0, 1, 2))  # rows, columns, RGB
    screen.diffuse_map = (127.5 + 127 * ripples).astype(np.uint8)


es.view(scene, controls=False, on_frame=on_frame)
