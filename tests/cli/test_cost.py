import json
import re

from es_lighting.cli import main

CUBE = ["--size", "32x32", "--set", "objects=[{shape='cube'}]"]


def cost(capsys, *arguments):
    return main(["cost", *arguments]), *capsys.readouterr()


def test_each_shading_is_counted(capsys):
    status, out, _ = cost(capsys, *CUBE, "--json")
    shadings = json.loads(out)["shadings"]
    assert status == 0 and set(shadings) == {"per-vertex", "per-fragment", "auto"}
    assert shadings["per-vertex"]["vertices"] == 24
    assert 0 < shadings["per-fragment"]["fragments"] <= 32 * 32


def test_one_shading_can_be_counted_alone(capsys):
    _, out, _ = cost(capsys, *CUBE, "--shading", "per-vertex")
    assert re.search(r"\nper-vertex +1 +24 +\d+ +24 +0\n", out) and "auto" not in out
