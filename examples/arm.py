"""A jointed arm. The arrow keys turn and tilt it, A and D bend it, and a click lights a part."""

import es_lighting as es

KEYS = {
    "left": ("base", 15),
    "right": ("base", -15),
    "up": ("shoulder", 10),
    "down": ("shoulder", -10),
    "a": ("elbow", 10),
    "d": ("elbow", -10),
}
turns = {
    "base": es.Rotation(axis=(0, 1, 0)),
    "shoulder": es.Rotation(axis=(0, 0, 1), degrees=20),
    "elbow": es.Rotation(axis=(0, 0, 1), degrees=-80),
}
plain, lit = es.Material(diffuse="#9fb4cc"), es.Material(diffuse="#ff8000", emission="#803000")

joints = [
    es.Object(name="base", rotation=turns["base"]),
    es.Object(name="shoulder", parent="base", position=(0, 0.3, 0), rotation=turns["shoulder"]),
    es.Object(name="elbow", parent="shoulder", position=(0, 2, 0), rotation=turns["elbow"]),
]
parts = [
    es.Object(shape="cylinder", parent="base", scale=(0.9, 0.15, 0.9)),
    es.Object(shape="cylinder", parent="shoulder", position=(0, 1, 0), scale=(0.22, 1, 0.22)),
    es.Object(shape="sphere", parent="elbow", scale=0.33),
    es.Object(shape="cylinder", parent="elbow", position=(0, 0.8, 0), scale=(0.16, 0.8, 0.16)),
    es.Object(shape="sphere", parent="elbow", position=(0, 1.7, 0), scale=0.28),
]
for part in parts:
    part.material = plain


def on_key(scene: es.Scene, key: str, pressed: bool) -> None:
    if pressed and key in KEYS:
        joint, degrees = KEYS[key]
        turns[joint].degrees += degrees


def on_click(scene: es.Scene, hit: es.Hit | None) -> None:
    for part in parts:
        part.material = lit if hit and hit.object is part else plain


scene = es.Scene(
    render=es.RenderSettings(background=0.1, samples=4),
    camera=es.Camera(position=(0, 3, 7), target=(0, 1.7, 0)),
    objects=joints + parts,
)
es.view(scene, controls=False, on_key=on_key, on_click=on_click)
