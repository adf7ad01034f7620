"""A scene saved with a release opens, whole, in every later one."""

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


def test_exported_shaders_still_get_their_inputs(draw, caplog):
    exported = Path(__file__).parent / "released" / "exported" / "multiple-lights.per-fragment.toml"
    scene = es.load_scene(exported)
    with_files = draw(scene, "per-fragment")
    assert "built-in" not in caplog.text
    scene.materials["crate"].shaders = None
    assert abs(with_files - draw(scene, "per-fragment")).max() <= 1
