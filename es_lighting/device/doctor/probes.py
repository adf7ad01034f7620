"""What the doctor's child process runs. It prints each finding at once, as a line of JSON."""

import json
import logging
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from es_lighting.device import cures
from es_lighting.device.context import Context, headless_context
from es_lighting.device.doctor.examination import Check, Status
from es_lighting.device.driver import choose_driver
from es_lighting.device.windows.desktop import title
from es_lighting.device.windows.window import NoDisplayError, Window
from es_lighting.errors import Error, log
from es_lighting.gles.api import gl

_GRAPHICS_LIBRARY = re.compile(r"/(lib(EGL|GLES|glfw|gallium|vulkan|vk_)[^/]*|[^/]*_dri\.so)$")


def probe_offscreen(self_test: Callable[[], None]) -> None:
    with _step("driver"):
        with closing(headless_context()) as context:
            _describe(context)
        with _step("self-test"):
            self_test()


def probe_window() -> None:
    with _step("window"), Window("es-lighting doctor", (240, 120)) as window:
        gl.glClear(gl.GL_COLOR_BUFFER_BIT)
        window.swap()
        window.context.check()
        device, system = window.context.device, title(window.system)
        window_info = {"system": system, "scale": window.scale, "renderer": device.renderer}
        report_finding(
            window=window_info | {"software": device.software}, libraries=_libraries(window.context)
        )
        report_check("window", "ok", f"opens on {system}")


def _describe(context: Context) -> None:
    device = context.device
    report_finding(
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
    report_check("driver", "ok", device.version)
    if device.software:
        report_check("gpu", "note", cures.software_notice())


def _libraries(context: Context) -> list[str]:
    try:
        mapped = Path("/proc/self/maps").read_text(errors="replace").splitlines()
    except OSError:  # only Linux has it
        return [context.driver.egl.egl_path, context.driver.egl.gles_path]
    return [line.split(maxsplit=5)[-1] for line in mapped if _GRAPHICS_LIBRARY.search(line)]


@contextmanager
def _step(name: str) -> Iterator[None]:
    report_finding(step=name)  # so that a crash is blamed on this step
    try:
        yield
    except Error as error:
        harmless = isinstance(error, NoDisplayError) and error.unset
        report_check(name, "note" if harmless else "failed", str(error))


def report_check(name: str, status: Status, detail: str) -> None:
    report_finding(check=asdict(Check(name, status, detail)))


def report_finding(**finding: Any) -> None:
    print(f"\n{json.dumps(finding)}", flush=True)  # a driver may have left a line unfinished


def main(self_test: Callable[[], None]) -> None:
    """`self_test` draws with the renderer, which this layer may not import."""
    request = json.loads(sys.argv[1])
    log.setLevel(logging.ERROR)  # the report says it instead
    folder = request["angle_dir"] and Path(request["angle_dir"])
    choose_driver(request["driver"], folder, debug=request["debug"])
    if request["probe"] == "offscreen":
        probe_offscreen(self_test)
    else:
        probe_window()
