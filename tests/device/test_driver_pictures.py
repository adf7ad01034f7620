"""Whole pictures on each driver, and what happens to them when a driver fails."""

from PIL import Image

import es_lighting as es
from tests.desktop import run_headless, script
from tests.pictures import CASES, REFERENCE, SIZE, assert_matches


def test_the_reference_scenes_match_on_angle(tmp_path):
    source = f"""
        import es_lighting as es
        from es_lighting.device.driver import choose_driver

        choose_driver("angle", debug=True)
        with es.Renderer({SIZE}) as renderer:
            for name, shading in {CASES}:
                scene = es.load_scene(f"{REFERENCE}/{{name}}.toml")
                renderer.render(scene, shading=shading).save(f"{tmp_path}/{{name}}.{{shading}}.png")
        print("libEGL_mesa" in open("/proc/self/maps").read())
    """
    result = run_headless(*script(source))
    assert result.stdout == "False\n", result.stderr
    assert len(CASES) > 10
    for name, shading in CASES:
        assert_matches(Image.open(tmp_path / f"{name}.{shading}.png"), name, shading)


def test_a_lost_context_gives_an_error_and_not_a_black_picture():
    source = f"""
        from ctypes import c_uint
        import es_lighting as es

        scene = es.load_scene("{REFERENCE}/phong-cube.toml")
        with es.Renderer((64, 64), driver="angle") as renderer:
            before = renderer.render(scene)
            context = renderer._context
            lose = context.driver.egl.extension("glLoseContextCHROMIUM", None, c_uint, c_uint)
            guilty, innocent = 0x8253, 0x8254
            with context.current():
                lose(guilty, innocent)
            for shading in ("per-fragment", "per-vertex"):  # one is compiled already, one is not
                try:
                    renderer.render(scene, shading=shading)
                except es.Error as error:
                    print(error.exit_status, str(error)[:17])
        print(es.render(scene, (64, 64)) == before and len(before.getcolors(4096)) > 20)
    """
    result = run_headless(*script(source))
    assert result.stdout.splitlines() == ["3 The GPU was reset"] * 2 + ["True"], result.stderr


def test_a_picture_too_large_for_memory_is_status_3_and_no_file(tmp_path):
    source = f"""
        import resource, sys
        from es_lighting.cli import main
        from es_lighting.device.context import headless_context

        headless_context()  # a software driver's memory is the process's: allow 500 MB beyond it
        in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (in_use + 500_000_000,) * 2)
        scene = "{REFERENCE}/phong-cube.toml"
        sys.exit(main(["render", scene, "--size", "16000x16000", "-o", "{tmp_path}/big.png"]))
    """
    result = run_headless(*script(source))
    assert result.returncode == 3, result.stderr
    assert "memory" in result.stderr
    assert not list(tmp_path.iterdir())


def test_two_renderers_do_not_disturb_each_other():
    shading = "per-fragment"
    cube, ball = (es.load_scene(REFERENCE / f"{n}.toml") for n in ("phong-cube", "ball-diffuse"))
    with es.Renderer(SIZE) as one:
        with es.Renderer(SIZE) as other:
            for _ in range(2):
                assert_matches(one.render(cube, shading=shading), "phong-cube", shading)
                assert_matches(other.render(ball, shading=shading), "ball-diffuse", shading)
        assert_matches(one.render(ball, shading=shading), "ball-diffuse", shading)
