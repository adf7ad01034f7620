"""Every shader is valid GLSL ES 3.00 by Khronos's own compiler."""

import difflib
import random
import re
import subprocess

import pytest

import es_lighting as es
from es_lighting.export.shaders.files import export_shaders
from es_lighting.files import SHADERS
from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.formats.scenes.storage import completed
from es_lighting.renderer.builder import FrameBuilder
from es_lighting.renderer.glsl import assemble
from es_lighting.renderer.materials.variant import STAGES
from es_lighting.scene.types import MAPS
from es_lighting.source import text_of
from tests.making import png, random_scene

BOOK = SHADERS / "book"


def assert_valid(*paths, link=True):
    assert all(path.read_text().startswith("#version 300 es\n") for path in paths)
    result = subprocess.run(
        ["glslangValidator", *["-l"] * link, *paths], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout


def assert_exports_are_valid(scene, folder):
    files = export_shaders(scene, STAGES).files
    for name, text in files.items():
        assert not re.search(r"^#(include|if)", text, re.MULTILINE)
        (folder / name).write_text(text)
    for name in files:
        if name.endswith(".vert"):
            assert_valid(folder / name, (folder / name).with_suffix(".frag"))


@pytest.mark.parametrize("name", GALLERY)
def test_a_gallery_scenes_shaders_are_complete_and_valid(name, tmp_path):
    assert_exports_are_valid(es.load_scene(name), tmp_path)


@pytest.mark.parametrize("seed", range(40))
def test_any_mix_of_features_is_valid(seed, tmp_path):
    chance, scene = random.Random(seed), random_scene(seed, objects=1)
    picture = png(tmp_path / "any.png", [[(0, 0, 0)]])
    (model := tmp_path / "a.obj").write_text("v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nf 1 2 3")
    features = dict.fromkeys(MAPS, picture)
    features |= {"alpha": chance.choice(["mask", "blend"]), "normal_strength": 2}
    features |= {"unlit": chance.random() < 0.2}
    features |= {"checker": es.Checker(), "double_sided": True, "tint_specular": True}
    scene.materials = {
        "a": es.Material(**{k: v for k, v in features.items() if chance.random() < 0.5})
    }
    scene.objects = [
        es.Object(material="a", **chance.choice([{"shape": "cube"}, {"model": model}]))
    ]
    scene.objects *= chance.choice([1, 2])
    scene.render.specular_model = chance.choice(["ggx", scene.render.specular_model])
    scene.render.environment_light = chance.choice([0, 1])
    scene.render.precision = chance.choice(["highp", "mediump"])
    scene.render.environment = chance.choice([None, picture])
    scene.lights = (scene.lights * chance.choice([0, 1, 1, 8]))[:64]
    scene = completed(scene, tmp_path)
    for light in scene.lights[: chance.choice([0, 1, 4])]:
        light.shadows = True
    assert_exports_are_valid(scene, tmp_path)
    for each in FrameBuilder().build(scene, (8, 8)).passes[:-1]:
        for caster in each.draws:
            (tmp_path / "caster.vert").write_text(text_of(caster.program.vertex))
            (tmp_path / "caster.frag").write_text(text_of(caster.program.fragment))
    if casters := list(tmp_path.glob("caster.*")):
        assert_valid(*casters)


def test_every_other_shader_is_valid(tmp_path):
    paths = [path for path in (SHADERS / "passes").iterdir() if path.stem != "cutout"]
    for path in paths:
        (tmp_path / path.name).write_text(
            text_of(
                assemble(
                    f"passes/{path.name}",
                    {"LETTER": "1.0", "ARROW": "2.0", "LINE": "3.0"},
                )
            )
        )
    assert_valid(*tmp_path.iterdir(), *BOOK.iterdir(), link=False)


def test_an_export_lists_every_input():
    for text in export_shaders(es.load_scene("showpiece"), STAGES).files.values():
        header = text.partition("\n\n")[0]
        for name in re.findall(r"^(?:uniform|in) [\w ]*?\b([aus][A-Z]\w*)", text, re.MULTILINE):
            assert f" {name}" in header


@pytest.mark.parametrize(
    "name", ["ambient", "diffuse", "specular", "combined", "directional", "ball"]
)
def test_the_books_twins_differ_only_by_where_the_lighting_is(name):
    def lines(stage):
        text = "".join((BOOK / f"{name}.{stage}.{end}").read_text() for end in ("vert", "frag"))
        return sorted(filter(None, text.splitlines()))

    changed = [line for line in difflib.ndiff(*map(lines, STAGES)) if line[0] in "+-"]
    assert changed
    assert all(re.search(r"\b(vLight|vPosition|vNormal|lit)\b", line) for line in changed)
