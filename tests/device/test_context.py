import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from es_lighting.device.context import current_context, headless_context
from es_lighting.errors import DeviceError
from es_lighting.gles.api import gl
from tests.desktop import run_headless, script, x11_desktop


@pytest.fixture
def one():
    with closing(headless_context()) as context:
        yield context


@pytest.fixture
def other():
    with closing(headless_context()) as context:
        yield context


def test_the_device_has_at_least_what_es_3_guarantees(one):
    assert one.device.version.startswith("OpenGL ES 3.")
    assert 2048 <= one.device.max_target_size <= one.device.max_texture_size
    assert one.device.max_samples >= 4


def test_current_nests_and_restores_even_after_an_exception(one, other):
    with one.current():
        gl.glEnable(gl.GL_BLEND)
        with pytest.raises(KeyError), other.current():
            assert not gl.glIsEnabled(gl.GL_BLEND)
            with one.current(), one.current():
                assert gl.glIsEnabled(gl.GL_BLEND)
            assert not gl.glIsEnabled(gl.GL_BLEND)
            raise KeyError
        assert gl.glIsEnabled(gl.GL_BLEND)


def test_making_and_closing_a_context_leaves_the_current_one_current(one):
    with one.current():
        gl.glEnable(gl.GL_BLEND)
        headless_context().close()
        assert gl.glIsEnabled(gl.GL_BLEND)


def test_closing_a_context_that_is_waiting_its_turn_is_harmless(one, other):
    with one.current(), other.current():
        one.close()
    with other.current():
        assert gl.glGetString(gl.GL_VERSION)


def test_a_failed_call_is_reported_once(one):
    with one.current(), pytest.raises(DeviceError, match="GL_INVALID_ENUM"):
        gl.glEnable(1)
        one.check()
    one.check()


def test_running_out_of_memory_is_reported_with_a_cure(one):
    with one.current(), pytest.raises(DeviceError, match=r"out of memory\. Use a smaller"):
        gl.glBindBuffer(gl.GL_ARRAY_BUFFER, gl.glGenBuffers(1))
        gl.glBufferData(gl.GL_ARRAY_BUFFER, 1 << 50, None, gl.GL_STATIC_DRAW)
        one.check()


def test_a_closed_context_refuses_use(one):
    one.close()
    with pytest.raises(DeviceError, match="closed"):
        one.current()


def test_a_context_moves_between_threads_but_is_not_shared(one):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(one.check).result()
        with one.current(), pytest.raises(DeviceError, match="another thread"):
            pool.submit(one.check).result()


def test_closing_a_borrowed_context_leaves_it_to_its_owner(one):
    with one.current():
        gl.glEnable(gl.GL_BLEND)
        current_context().close()
    with one.current():
        assert gl.glIsEnabled(gl.GL_BLEND)


def test_borrowing_with_nothing_current_says_what_to_do():
    with ThreadPoolExecutor(1) as pool, pytest.raises(DeviceError, match="make_context_current"):
        pool.submit(current_context).result()


@pytest.mark.parametrize("api", ["EGL_CONTEXT_API", "NATIVE_CONTEXT_API"])
def test_the_callers_glfw_context_outlives_our_contexts_and_windows(api):
    source = f"""
        import glfw
        from es_lighting.errors import DeviceError
        from es_lighting.gles.api import gl
        from es_lighting.device.context import current_context, headless_context
        from es_lighting.device.windows.window import Window

        glfw.init()
        glfw.window_hint(glfw.CONTEXT_CREATION_API, glfw.{api})
        glfw.make_context_current(glfw.create_window(32, 32, "desktop GL", None, None))
        try:
            current_context()
        except DeviceError as error:
            print("not OpenGL ES 3" in str(error))

        glfw.window_hint(glfw.CLIENT_API, glfw.OPENGL_ES_API)
        glfw.window_hint(glfw.CONTEXT_VERSION_MAJOR, 3)
        glfw.make_context_current(window := glfw.create_window(32, 32, "ES", None, None))
        theirs = current_context()
        gl.glEnable(gl.GL_BLEND)
        with headless_context().current():
            print(bool(gl.glIsEnabled(gl.GL_BLEND)))
            with theirs.current():
                print(bool(gl.glIsEnabled(gl.GL_BLEND)))
        with Window("ours", (32, 32)) as ours:
            ours.swap()
        theirs.close()
        print(bool(gl.glIsEnabled(gl.GL_BLEND)))
        glfw.swap_buffers(window)
        glfw.terminate()
        with Window("ours again", (32, 32)) as ours:
            ours.swap()
    """
    with x11_desktop() as desktop:
        result = desktop.run(sys.executable, "-W", "error", *script(source))
    assert result.returncode == 0, result.stderr
    assert result.stdout.split() == ["True", "False", "True", "True"]


def test_an_es_2_driver_ends_with_status_3_and_names_the_version_and_cure(tmp_path):
    command = ("-m", "es_lighting", "render", "ball", "--driver", "native")
    result = run_headless(*command, "-o", tmp_path / "a.png", MESA_GLES_VERSION_OVERRIDE="2.0")
    assert result.returncode == 3
    assert "offers OpenGL ES 2.0" in result.stderr
    assert "LIBGL_ALWAYS_SOFTWARE=1" in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert not (tmp_path / "a.png").exists()
