import os
import shutil
import tempfile
from pathlib import Path

import comfy_angle
import pytest

from es_lighting.device import cures
from es_lighting.device.driver import choose_driver
from es_lighting.errors import InputError
from tests.desktop import run_headless, script

PRELUDE = """
import os, sys
from es_lighting.errors import Error
from es_lighting.gles.api import gl
from es_lighting.device.context import headless_context
from es_lighting.device.driver import choose_driver

def mapped():
    return open("/proc/self/maps").read()

def failure(call, *arguments):
    try:
        call(*arguments)
    except Error as error:
        return f"{error.exit_status}: {error}"
"""


def output(source, **variables):
    """What `source` prints in a process of its own, since a driver is chosen once."""
    result = run_headless("-c", PRELUDE + script(source)[1], **variables)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture
def broken_libegl(tmp_path):
    (tmp_path / "libEGL.so.1").touch()
    return {"LD_LIBRARY_PATH": str(tmp_path)}


def test_importing_and_choosing_load_nothing_and_set_nothing():
    printed = output("""
        before = dict(os.environ)
        import es_lighting, es_lighting.device.windows.window
        choose_driver("angle")
        print("libEGL" in mapped(), {"OpenGL", "glfw"} & set(sys.modules), before == os.environ)
    """)
    assert printed == "False set() True\n"


def test_native_driver_needs_neither_desktop_gl_nor_glfw_and_then_stays():
    printed = output("""
        print(headless_context().driver.name)
        print([name for name in ("libGL.", "libGLX", "libOpenGL", "libglfw") if name in mapped()])
        print(failure(choose_driver, "angle"))
        print(failure(choose_driver, "native"), failure(choose_driver, "auto"))
    """).splitlines()
    assert printed[:2] == ["native", "[]"]
    assert printed[2].startswith('2: This process already draws with the "native" driver')
    assert printed[3] == "None None"


def test_auto_leaves_an_earlier_choice_of_angle_and_debug_standing():
    printed = output("""
        choose_driver("angle", debug=True)
        choose_driver("auto")
        context = headless_context()
        with context.current():
            print(context.device.version, failure(gl.glEnable, 1))
    """)
    assert "ANGLE" in printed
    assert "glEnable failed with GL_INVALID_ENUM" in printed


def test_angle_dir_loads_the_libraries_in_that_folder(tmp_path):
    folder = shutil.copytree(comfy_angle.get_lib_dir(), tmp_path / "my angle")
    printed = output(f"""
        choose_driver("auto", {str(folder)!r})
        print("ANGLE" in headless_context().device.version, "my angle/libGLESv2.so" in mapped())
    """)
    assert printed == "True True\n"


def test_another_driver_in_angle_dir_is_not_taken_for_angle(tmp_path):
    for name, version in (("libEGL.so", 1), ("libGLESv2.so", 2)):
        (tmp_path / name).symlink_to(next(Path("/usr/lib").glob(f"*/{name}.{version}")))
    printed = output(f"choose_driver('angle', {str(tmp_path)!r}); print(failure(headless_context))")
    assert printed.startswith("3: ")
    assert "not a working ANGLE" in printed


def test_angle_without_vulkan_fails_rather_than_use_the_native_driver():
    source = "choose_driver('angle'); print(failure(headless_context))"
    printed = output(source, VK_ICD_FILENAMES="/nowhere.json", VK_DRIVER_FILES="/nowhere.json")
    assert printed.startswith("3: ANGLE found nothing to draw with")
    assert "mesa-vulkan-drivers" in printed


def test_missing_libegl_names_the_packages_and_auto_goes_on_to_angle(broken_libegl):
    source = "choose_driver('native'); print(failure(headless_context))"
    assert "sudo apt install libegl1" in output(source, **broken_libegl)
    assert output("print(headless_context().driver.name)", **broken_libegl) == "angle\n"


def test_auto_goes_on_to_angle_from_an_es_2_driver():
    source = "print(headless_context().driver.name)"
    assert output(source, MESA_GLES_VERSION_OVERRIDE="2.0") == "angle\n"


@pytest.mark.parametrize(("first", "driver"), [("GLES3", "native"), ("GL", "angle")])
def test_errors_stay_ours_in_a_program_that_imported_pyopengl_first(first, driver):
    printed = output(f"""
        import OpenGL.{first}
        choose_driver("{driver}")
        with headless_context().current():
            gl.glBindBuffer(gl.GL_ARRAY_BUFFER, gl.glGenBuffers(1))
            gl.glVertexAttribPointer(0, 3, gl.GL_FLOAT, False, 0, None)
            print(b"ANGLE" in gl.glGetString(gl.GL_VERSION), failure(gl.glEnable, 1))
    """)
    assert printed.startswith(f"{driver == 'angle'} 3: glEnable failed")


def test_a_lost_context_is_reported_with_a_cure():
    printed = output("""
        from ctypes import c_uint
        choose_driver("angle")
        context = headless_context()
        lose = context.driver.egl.extension("glLoseContextCHROMIUM", None, c_uint, c_uint)
        guilty, innocent = 0x8253, 0x8254
        with context.current():
            lose(guilty, innocent)
            print(failure(context.check))
        print(failure(context.check))
        context.close()
    """).splitlines()
    assert [line.startswith("3: The GPU was reset") for line in printed] == [True, True]


def test_software_is_announced_once():
    source = PRELUDE + "headless_context(); headless_context()"
    result = run_headless("-c", source, LIBGL_ALWAYS_SOFTWARE="1")
    assert result.stderr == "Drawing in software, which is slow: LIBGL_ALWAYS_SOFTWARE is set.\n"


def test_a_render_node_without_permission_is_named_as_the_cause_of_software():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "renderD128").touch(0o000)
        printed = output(
            f"""
            import grp, pathlib
            from es_lighting.device import cures
            if {os.getuid() == 0}:  # root may use anything
                os.setuid(65534)
            print(cures.software_notice(pathlib.Path({folder!r})))
            """,
            LIBGL_ALWAYS_SOFTWARE="0",
        )
    assert f"you may not use {folder}/renderD128; run `sudo usermod -aG" in printed


def test_an_es_2_gpu_is_told_how_to_draw_in_software(monkeypatch):
    monkeypatch.delenv("MESA_GLES_VERSION_OVERRIDE", raising=False)
    assert cures.too_old("VC4 V3D 2.1", "OpenGL ES 2.0") == (
        "This GPU (VC4 V3D 2.1) offers OpenGL ES 2.0, and es-lighting needs 3.0. "
        "To draw in software, set LIBGL_ALWAYS_SOFTWARE=1."
    )


@pytest.mark.parametrize(
    ("name", "folder", "message"),
    [
        ("vulkan", None, 'no driver "vulkan"'),
        ("angle", Path("/nowhere"), "ANGLE is not here"),
        ("native", Path(comfy_angle.get_lib_dir()), "no use with --driver native"),
    ],
)
def test_a_bad_choice_is_bad_input(name, folder, message):
    with pytest.raises(InputError, match=message):
        choose_driver(name, folder)
