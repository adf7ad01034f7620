import json
import re

from es_lighting.cli import main
from tests.pictures import REFERENCE
from tests.quick_timing import quick_timing  # noqa: F401

CUBE = str(REFERENCE / "phong-cube.toml")


def bench(capsys, *arguments):
    return main(["bench", "--size", "32x32", *arguments]), *capsys.readouterr()


def test_each_shading_of_each_scene_is_timed(capsys):
    status, out, _ = bench(capsys, "ball", CUBE, "--set", "objects.0.detail=3", "--json")
    result = json.loads(out)
    assert (status, result["size"]) == (0, [32, 32])
    assert [(s["scene"], s["triangles"]) for s in result["scenes"]] == [("ball", 24), (CUBE, 108)]
    for scene in result["scenes"]:
        assert set(scene["shadings"]) == {"per-vertex", "per-fragment", "auto"}
        assert all(times["frame_ms"] > 0 for times in scene["shadings"].values())


def test_the_table_gives_speeds_against_per_fragment(capsys):
    _, out, _ = bench(capsys)
    assert re.search(r"\nball +1,224 +[\d.]+ ± [\d.]+ ms( +[\d.]+ ± [\d.]+ ms \([\d.]+×\)){2}", out)


def test_one_shading_can_be_timed_alone_even_with_no_light(capsys):
    status, out, _ = bench(capsys, "--shading", "per-vertex", "--set", "lights=[]")
    assert status == 0 and "Per-vertex" in out and "fragment" not in out


def test_a_wrong_name_is_refused_before_any_result(capsys):
    status, out, err = bench(capsys, "ball", "bal")
    assert (status, out) == (2, "") and 'Did you mean "ball"' in err
