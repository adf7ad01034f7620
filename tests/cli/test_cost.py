import json
import re

import pytest

from es_lighting.cli import main
from tests.pictures import REFERENCE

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


def test_deforming_is_counted_where_a_clip_plays(capsys):
    arguments = str(REFERENCE / "Moving.glb"), "--size=16x16", "--shading=per-vertex"
    out = " ".join(cost(capsys, *arguments)[1].split())
    assert "has clips (Move" in out and "deforming" not in out
    out = cost(capsys, *arguments, "--set=objects.0.animation=Move", "--json")[1]
    # Its one skinned mesh has 325 distinct vertices in the file.
    assert json.loads(out)["shadings"]["per-vertex"]["deforming"] == {"draws": 1, "vertices": 325}


@pytest.mark.parametrize(
    ("rate", "message"), [("60", "--gpu pi4"), *((bad, "as in 60") for bad in ("0", "nan", "fast"))]
)
def test_a_frame_rate_must_be_a_number_and_have_a_gpu(capsys, rate, message):
    status, out, err = cost(capsys, "--fps", rate)
    assert (status, out) == (2, "") and message in err
