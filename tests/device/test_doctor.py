import json
import shutil
import sys
from pathlib import Path

import comfy_angle
import numpy as np

from es_lighting.analysis import self_test
from tests.desktop import run_headless, x11_desktop

DOCTOR = ("-m", "es_lighting", "doctor")


def checks(result):
    """Each check's (status, detail) by name; the last, where a name repeats."""
    return {c["name"]: (c["status"], c["detail"]) for c in json.loads(result.stdout)["checks"]}


def test_a_healthy_desktop_passes_and_is_described():
    with x11_desktop() as desktop:
        result = desktop.run(sys.executable, *DOCTOR, "--json")
    report = json.loads(result.stdout)
    assert result.returncode == 0
    assert report["window"]["system"] == "X11"
    assert report["device"]["version"].startswith("OpenGL ES 3.0")
    assert report["limits"]["max_texture_size"] >= 2048
    assert any("libEGL" in library for library in report["libraries"])
    assert any("libglfw" in library for library in report["libraries"])
    assert [c["status"] for c in report["checks"] if c["name"] == "self-test"] == ["ok", "ok"]
    # Mesa declares 16 bits only where it uses them.
    device = report["device"]
    assert device["mediump_measured_16_bit"] == device["mediump_declared_16_bit"]


def test_no_display_and_software_are_notes_and_not_failures():
    result = run_headless(*DOCTOR, LIBGL_ALWAYS_SOFTWARE="1")
    notes = [line.split(maxsplit=2)[1:] for line in result.stdout.splitlines() if " note " in line]
    assert (result.returncode, result.stderr) == (0, "")
    assert [name for name, _ in notes] == ["gpu", "window"]
    assert "LIBGL_ALWAYS_SOFTWARE is set" in notes[0][1]
    assert "es-lighting render" in notes[1][1]


def test_an_es_2_driver_is_status_3_with_the_cure():
    result = run_headless(*DOCTOR, "--json", "--driver", "native", MESA_GLES_VERSION_OVERRIDE="2.0")
    status, detail = checks(result)["driver"]
    assert (result.returncode, status) == (3, "failed")
    assert "OpenGL ES 2.0" in detail
    assert "LIBGL_ALWAYS_SOFTWARE=1" in detail


def test_a_driver_that_crashes_still_yields_a_report(tmp_path):
    # Loading a library that was cut short, as by a full disk, is a bus error.
    folder = Path(shutil.copytree(comfy_angle.get_lib_dir(), tmp_path / "angle"))
    with (folder / "libGLESv2.so").open("r+b") as library:
        library.truncate(100_000)
    result = run_headless(*DOCTOR, "--json", "--angle-dir", folder)
    status, detail = checks(result)["driver"]
    assert (result.returncode, status) == (3, "failed")
    assert detail.startswith("The driver crashed")
    assert "PyOpenGL" in json.loads(result.stdout)["system"]["packages"]


def test_the_self_test_would_notice_the_wrong_shading_or_a_flipped_picture():
    vertex, fragment = map(self_test.expected_picture, ("per-vertex", "per-fragment"))
    for right, wrong in ((vertex, fragment), (vertex, vertex[::-1]), (fragment, fragment[::-1])):
        assert np.abs(right - wrong).max() > 2 * self_test.TOLERANCE
