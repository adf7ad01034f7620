"""The doctor's child process. Prints each finding as a line of JSON as soon as it has it."""

import json
import logging
import re
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from es_lighting.analysis.doctor import self_test
from es_lighting.analysis.doctor.examination import Check, Status
from es_lighting.device import cures
from es_lighting.device.context import Context, headless_context
from es_lighting.device.driver import choose_driver
from es_lighting.device.windows.desktop import title
from es_lighting.device.windows.window import NoDisplayError, Window
from es_lighting.errors import Error, log
from es_lighting.gles.api import gl
from es_lighting.renderer.renderer import Renderer

_GRAPHICS_LIBRARY = re.compile(r"/(lib(EGL|GLES|glfw|gallium|vulkan|vk_)[^/]*|[^/]*_dri\.so)$")


def probe_offscreen() -> None:
    with _step("driver"):
        with closing(headless_context()) as context:
            _describe(context)
        with _step("self-test"), Renderer(size=self_test.SIZE) as renderer:
            for shading in self_test.SHADINGS:
                error = self_test.largest_error(renderer, shading)
                detail = f"{shading}: the worst pixel is {error}/255 off the formulas"
                if error <= self_test.TOLERANCE:
                    _check("self-test", "ok", detail)
                else:
                    _check("self-test", "failed", f"{detail}. {cures.ANOTHER_DRIVER}")
            _found(device={"mediump_measured_16_bit": self_test.mediump_is_coarser(renderer)})


def probe_window() -> None:
    with _step("window"), Window("es-lighting doctor", (240, 120)) as window:
        gl.glClear(gl.GL_COLOR_BUFFER_BIT)
        window.swap()
        window.context.check()
        device, system = window.context.device, title(window.system)
        facts = {"system": system, "scale": window.scale, "renderer": device.renderer}
        _found(window=facts | {"software": device.software}, libraries=_libraries(window.context))
        _check("window", "ok", f"opens on {system}")


def _describe(context: Context) -> None:
    device = context.device
    _found(
        device={
            "driver": context.driver.name,
            "vendor": device.vendor,
            "renderer": device.renderer,
            "version": device.version,
            "software": device.software,
            "mediump_declared_16_bit": device.mediump_is_16_bit,
        },
        limits={name: value for name, value in asdict(device).items() if type(value) is int},
        libraries=_libraries(context),
    )
    _check("driver", "ok", device.version)
    if device.software:
        _check("gpu", "note", cures.software_notice())


def _libraries(context: Context) -> list[str]:
    try:
        mapped = Path("/proc/self/maps").read_text(errors="replace").splitlines()
    except OSError:  # only Linux has it
        return [context.driver.egl.egl_path, context.driver.egl.gles_path]
    return [line.split(maxsplit=5)[-1] for line in mapped if _GRAPHICS_LIBRARY.search(line)]


@contextmanager
def _step(name: str) -> Iterator[None]:
    _found(step=name)  # so that a crash is laid at the right door
    try:
        yield
    except Error as error:
        harmless = isinstance(error, NoDisplayError) and error.unset
        _check(name, "note" if harmless else "failed", str(error))


def _check(name: str, status: Status, detail: str) -> None:
    _found(check=asdict(Check(name, status, detail)))


def _found(**finding: Any) -> None:
    print(f"\n{json.dumps(finding)}", flush=True)  # a driver may have left a line unfinished


def main(request: dict[str, Any]) -> None:
    log.setLevel(logging.ERROR)  # the report says it instead
    folder = request["angle_dir"] and Path(request["angle_dir"])
    choose_driver(request["driver"], folder, debug=request["debug"])
    {"offscreen": probe_offscreen, "window": probe_window}[request["probe"]]()


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
