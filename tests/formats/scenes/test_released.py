"""A scene saved with a release opens, whole, in every later one."""

import shutil
import tomllib
from pathlib import Path

import msgspec
import pytest

import es_lighting as es
from es_lighting.scene.types import FORMAT

RELEASED = Path(__file__).parent / "released"


def leaves(value, place=()):
    if isinstance(value, dict | list | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*place, key))
    else:
        yield place, value


def found_at(scene, place):
    for key in place:
        scene = getattr(scene, key) if isinstance(scene, msgspec.Struct) else scene[key]
    return scene


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_every_value_of_a_released_file_arrives_and_it_draws(draw, version):
    path = RELEASED / f"format-{version}.toml"
    scene = es.load_scene(path)
    for place, written in leaves(tomllib.loads(path.read_text(encoding="utf-8"))):
        found = found_at(scene, place)
        if isinstance(found, str) and Path(found).is_file():
            assert Path(found).name == Path(written).name
        elif place != ("format",):
            assert found == written or found == (written,) * 3, place
    assert draw(scene).std() > 10


@pytest.mark.parametrize("path", sorted(RELEASED.glob("exported*/**/*.toml")), ids=lambda p: p.stem)
def test_exported_shaders_still_get_their_inputs(draw, caplog, path):
    """They were copies of the built-in shaders, which the reference pictures hold to the rules."""
    with_files, built_in = es.load_scene(path), es.load_scene(path)
    for material in built_in.materials.values():
        material.shaders = None
    for shading in ("per-vertex", "per-fragment"):
        expected = draw(built_in, shading)
        assert expected.std() > 10 and abs(draw(with_files, shading) - expected).max() <= 1
    assert "materials." not in caplog.text


def test_an_edit_to_a_released_copy_draws_whatever_the_settings(draw, tmp_path):
    shutil.copytree(RELEASED / "exported-ball", tmp_path, dirs_exist_ok=True)
    path = tmp_path / "ball.per-fragment.frag"
    path.write_text(path.read_text().replace("light(vPosition, vNormal)", "0, 1, 0"))
    scene = es.load_scene(tmp_path / "ball.toml")
    scene.render.specular_model = "phong"
    assert draw(scene)[32, 32].tolist() == [0, 255, 0]
