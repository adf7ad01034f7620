"""Scenes and files that several tests share."""

import numpy as np
from PIL import Image

import es_lighting as es


def random_scene(seed, objects=None):
    """Shapes of all kinds and sizes under one to eight lights of all kinds."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    def light():
        position, kind = rng.uniform(-5, 5, 3), pick("directional", "point", "point", "spot")
        outer = rng.uniform(10, 50)
        cone = {
            "outer_angle": outer,
            "inner_angle": outer * pick(1, 0.8, 0.3),
            "exponent": pick(0, 0, 4),
        }
        return es.Light(
            type=kind,
            position=position,
            direction=rng.uniform(-1, 1, 3) - position,
            ambient=rng.uniform(0, 0.08),
            diffuse=rng.uniform(0.1, 0.8, 3),
            specular=rng.uniform(0.2, 1),
            reach=pick(None, 7, 20, 100),
            **(cone if kind == "spot" else {}),
        )

    def thing():
        shape = pick("sphere", "cube", "plane", "torus")
        return es.Object(
            shape=shape,
            detail=pick(6, 12, 18, 40) if shape in ("sphere", "torus") else pick(1, 1, 4),
            material=pick("a", "b", "c"),
            position=rng.uniform(-1, 1, 3) * (2 if count > 1 else 0.3),
            rotation=es.Rotation(axis=rng.normal(size=3), degrees=rng.uniform(0, 360)),
            scale=rng.uniform(0.4, 2) * pick(1, 1, rng.uniform(0.4, 1.5, 3)),
        )

    count = objects or pick(1, 3, 10)
    return es.Scene(
        render=es.RenderSettings(
            specular_model=pick("phong", "blinn-phong", "none"),
            color_space=pick("plain", "plain", "srgb"),
        ),
        camera=es.Camera(position=(*rng.uniform(-2, 2, 2), rng.uniform(4, 8))),
        lights=[light() for _ in range(pick(1, 2, 4, 8))],
        materials={
            name: es.Material(
                diffuse=rng.uniform(0.2, 1, 3),
                specular=rng.uniform(0, 1),
                shininess=pick(2, 8, 32, 128),
                double_sided=name == "c",
            )
            for name in "abc"
        },
        objects=[thing() for _ in range(count)],
    )


def wall(lights=(), *, eye=(0, 0, 3), render=None, **material):
    """A plane that fills the view, with the origin in the middle pixel of an odd-sized picture."""
    return es.Scene(
        render=es.RenderSettings(**render or {}),
        camera=es.Camera(position=eye),
        lights=list(lights),
        materials={"wall": es.Material(**material)},
        objects=[es.Object(shape="plane", material="wall", scale=8, detail=2)],
    )


def sun(direction=(0, 0, -1), **keys):
    return es.Light(type="directional", direction=direction, **keys)


def lamp(position, **keys):
    return es.Light(type="point", position=position, **keys)


def middle(picture):
    return picture[len(picture) // 2, picture.shape[1] // 2]


def png(path, rows):
    """Writes rows of (r, g, b), top first, and returns the path."""
    Image.fromarray(np.array(rows, np.uint8)).save(path)
    return path


def live_gl_objects():
    """How many objects the current context has, by asking the driver about every name."""
    from es_lighting.gles.api import gl

    kinds = ("Buffer", "Texture", "Program", "Shader", "VertexArray", "Framebuffer", "Renderbuffer")
    gl.glUseProgram(0)  # a deleted program lives on while it is in use
    return {
        kind: sum(bool(getattr(gl, f"glIs{kind}")(name)) for name in range(1, 3000))
        for kind in kinds
    }
