"""A spinning torus under two circling lights, lit both ways."""

import math

import es_lighting as es

spin = es.Rotation(axis=(1, 0.4, 0))
scene = es.Scene(
    title="Two lights",
    description="The highlights jump from vertex to vertex on the left, and glide on the right.",
    render=es.RenderSettings(background=0.06, ambient=0.08, lamps=True),
    lights=[
        es.Light(type="point", position=(0, 0, 1), color=color) for color in ("#ff9a4d", "#4da6ff")
    ],
    materials={"china": es.Material(diffuse=0.7, shininess=64)},
    objects=[es.Object(shape="torus", material="china", rotation=spin)],
)


def move(scene: es.Scene, seconds: float) -> None:
    spin.degrees = 40 + 20 * seconds
    for number, light in enumerate(scene.lights):
        angle = seconds + math.pi * number
        light.position = (0.9 * math.cos(angle), 0.7 * math.sin(angle), 1.3)


es.view(scene, on_frame=move)
