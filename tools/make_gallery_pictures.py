"""Draws the docs' pictures of scenes and formulas, and lists the scenes in docs/gallery.md."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from PIL import Image, ImageDraw

import es_lighting as es
from es_lighting.analysis import theme
from es_lighting.analysis.report.pictures.labels import add_label
from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.scene.values import Shading

DOCS = Path(__file__).resolve().parent.parent / "docs"
LIST_MARK = "<!-- tools/make_gallery_pictures.py writes the rest from the scene files. -->"
HERO, PANE, SQUARE, THUMBNAIL = (1280, 720), (480, 270), (240, 240), (320, 180)
GAP = 2
OVERVIEW = (
    *("ball-combined", "materials", "multiple-lights", "sprite"),
    *("shadows", "metal-roughness", "transparency", "room"),
)

_WALL = (
    'objects=[{shape="plane", material="ball", scale=2.4}]',
    "materials.ball={diffuse=0.9, specular=0}",
    "camera={position=[0, 0, 2.8]}",
    "render.ambient=0.08",
    'lights=[{type="spot", position=[0, 0, 1.6], direction=[0, 0, -1], outer_angle=30}]',
)
_BALL_LIGHT_OFF = {term: f"lights.0.{term}=0" for term in ("ambient", "diffuse", "specular")}
_PER_VERTEX = "render.shading=per-vertex"
# name: (scene, size of a pane, {label: settings})
FIGURES: dict[str, tuple[str, tuple[int, int], dict[str, Sequence[str]]]] = {
    "terms": (
        "ball",
        SQUARE,
        {
            term: [off for other, off in _BALL_LIGHT_OFF.items() if other != term]
            for term in _BALL_LIGHT_OFF
        }
        | {"their sum": []},
    ),
    "detail": (
        "ball",
        SQUARE,
        {f"per-vertex, detail {n}": [_PER_VERTEX, f"objects.0.detail={n}"] for n in (8, 18, 72)}
        | {"per-fragment, detail 18": ["objects.0.detail=18"]},
    ),
    "specular-models": (
        "blinn",
        PANE,
        {model: [f"render.specular_model={model}"] for model in ("phong", "blinn-phong")},
    ),
    "reach": (
        "point-light",
        THUMBNAIL,
        {f"reach {reach}": [f"lights.0.reach={reach}"] for reach in (13, 50, 600)},
    ),
    "cones": (
        "ball",
        SQUARE,
        {
            "outer 30": _WALL,
            "inner 25, outer 30": [*_WALL, "lights.0.inner_angle=25"],
            "inner 0, outer 30": [*_WALL, "lights.0.inner_angle=0"],
            "outer 30, exponent 10": [*_WALL, "lights.0.exponent=10"],
        },
    ),
    "bounces": (
        "room",
        THUMBNAIL,
        {f"bounces {count}": [f"render.bounces={count}"] for count in (0, 1, 8)},
    ),
    "srgb": ("model", PANE, {name: [f"render.color_space={name}"] for name in ("plain", "srgb")}),
}


def draw(
    renderer: es.Renderer, scene: es.Scene, size: tuple[int, int], shading: Shading | None = None
) -> Image.Image:
    """Drawn large and scaled down, with the sides cut off to fit."""
    picture = renderer.render(scene, shading=shading)
    spare = (picture.width - picture.height * size[0] / size[1]) / 2
    box = (spare, 0, picture.width - spare, picture.height)
    return picture.resize(size, Image.Resampling.LANCZOS, box)


def labelled(picture: Image.Image, label: str, color: theme.Rgb8 = theme.TEXT) -> Image.Image:
    add_label(picture, label, color)
    return picture


def tiled(panes: list[Image.Image], columns: int | None = None) -> Image.Image:
    columns = columns or len(panes)
    width, height = panes[0].width + GAP, panes[0].height + GAP
    rows = math.ceil(len(panes) / columns)
    sheet = Image.new("RGB", (columns * width - GAP, rows * height - GAP), theme.LINE)
    for at, pane in enumerate(panes):
        sheet.paste(pane, (at % columns * width, at // columns * height))
    return sheet


def gallery_pictures(renderer: es.Renderer) -> Iterator[tuple[str, Image.Image]]:
    sides: dict[Shading, theme.Rgb8] = {"per-vertex": theme.LEFT, "per-fragment": theme.RIGHT}
    for name in GALLERY:
        scene = es.load_scene(name)
        panes = [
            labelled(draw(renderer, scene, PANE, shading), shading, color)
            for shading, color in sides.items()
        ]
        yield f"scenes/{name}", tiled(panes)
    panes = [labelled(draw(renderer, es.load_scene(name), THUMBNAIL), name) for name in OVERVIEW]
    yield "gallery", tiled(panes, 4)


def lighting_pictures(renderer: es.Renderer) -> Iterator[tuple[str, Image.Image]]:
    for figure, (name, size, variants) in FIGURES.items():
        scene = es.load_scene(name)
        panes = [
            labelled(draw(renderer, with_settings(scene, settings), size), label)
            for label, settings in variants.items()
        ]
        yield f"lighting/{figure}", tiled(panes)
    yield "lighting/samples", tiled([magnified_edges(samples) for samples in (1, 4)])
    yield "lighting/vectors", vectors()


def magnified_edges(samples: int) -> Image.Image:
    scene = with_settings(es.load_scene("materials"), [f"render.samples={samples}"])
    corner = es.render(scene, (640, 360)).crop((100, 34, 220, 102))
    return labelled(corner.resize((480, 272), Image.Resampling.NEAREST), f"samples {samples}")


def vectors() -> Image.Image:
    """The unit vectors at a lit point."""
    picture = Image.new("RGB", (1440, 600), theme.BACKDROP)
    pen, (x, y) = ImageDraw.Draw(picture), (720, 540)
    pen.rectangle((0, y, *picture.size), theme.LINE)
    light, eye = -48, 72  # degrees from the normal

    def point(degrees: float, length: float) -> tuple[float, float]:
        angle = math.radians(degrees)
        return x + length * math.sin(angle), y - length * math.cos(angle)

    for label, degrees, color, anchor in (
        ("L, to the light", light, theme.LEFT, "rs"),
        ("N", 0, theme.TEXT, "ms"),
        ("H = unit(L + V)", (light + eye) / 2, theme.MUTED, "ls"),
        ("R = reflect(-L, N)", -light, theme.MUTED, "ls"),
        ("V, to the eye", eye, theme.RIGHT, "lm"),
    ):
        pen.line((x, y, *point(degrees, 405)), color, 6)
        head = [point(degrees, 430), point(degrees - 1.8, 396), point(degrees + 1.8, 396)]
        pen.polygon(head, color)
        pen.text(point(degrees, 448), label, color, theme.font_for(label, 36), anchor)
    return picture.reduce(2)


def list_scenes() -> None:
    page = DOCS / "gallery.md"
    sections = [page.read_text(encoding="utf-8").partition(LIST_MARK)[0] + LIST_MARK]
    for name in GALLERY:
        scene = es.load_scene(name)
        sections += [
            f"### {name}",
            f"**{scene.title}.** {scene.description}",
            f"[![{name}](pictures/scenes/{name}.jpg)](../assets/scenes/{name}.toml)",
        ]
    page.write_text("\n\n".join(sections) + "\n", encoding="utf-8", newline="\n")


def main() -> None:
    with es.Renderer(HERO) as renderer:
        for name, picture in (*gallery_pictures(renderer), *lighting_pictures(renderer)):
            path = DOCS / "pictures" / f"{name}.jpg"
            path.parent.mkdir(parents=True, exist_ok=True)
            picture.save(path, quality=86, subsampling=0, optimize=True)
            print(path)
    list_scenes()


if __name__ == "__main__":
    main()
