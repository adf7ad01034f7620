import os
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from packaging.requirements import Requirement
from PIL import Image

from tests.desktop import without_display

ROOT = Path(__file__).resolve().parent.parent


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=280, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_wheel_renders_from_another_folder_in_a_clean_environment(tmp_path):
    # By way of the source archive, as pip does from an index.
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    programs = tmp_path / "clean" / "bin"
    run(sys.executable, "-m", "venv", "--without-pip", programs.parent)
    pip = (sys.executable, "-m", "pip", "--python", programs / "python")
    environment = without_display(PYTHONPATH="")
    run(*pip, "install", "--no-compile", wheel, env=environment)

    elsewhere = {"cwd": tmp_path, "env": environment}
    run(programs / "es-lighting", "render", "ball", "-o", "ball.png", **elsewhere)
    picture = np.asarray(Image.open(tmp_path / "ball.png"))
    assert picture.shape == (720, 1280, 3)
    assert len(np.unique(picture[360])) > 50

    without_angle = subprocess.run(
        [programs / "es-lighting", "render", "ball", "-o", "angle.png", "--driver", "angle"],
        capture_output=True,
        text=True,
        **elsewhere,
    )
    assert without_angle.returncode == 3
    assert "es-lighting[angle]" in without_angle.stderr


@pytest.mark.parametrize(
    ("system", "machine", "expected"),
    [
        ("win32", "AMD64", True),
        ("win32", "ARM64", True),
        ("darwin", "arm64", True),
        ("darwin", "x86_64", False),  # it has no wheel there
        ("linux", "aarch64", False),
    ],
)
def test_angle_is_installed_by_default_where_it_is_needed_and_exists(system, machine, expected):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    angle = [r for r in map(Requirement, project["dependencies"]) if r.name == "comfy-angle"]
    place = {"sys_platform": system, "platform_machine": machine}
    assert any(requirement.marker.evaluate(place) for requirement in angle) == expected


@pytest.mark.parametrize("script", ["tools/run", "tools/test"])
def test_the_readmes_commands_can_be_run(script):
    assert os.access(ROOT / script, os.X_OK)
