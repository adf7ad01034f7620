"""Examines this machine from outside: each probe is a child process, which a driver may crash."""

import contextlib
import json
import os
import platform
import signal
import subprocess
import sys
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any, Literal

from es_lighting.device import cures
from es_lighting.device.driver import DriverName
from es_lighting.errors import DeviceError

_TIMEOUT_SECONDS = 120  # for one probe; software drivers on small boards are slow to start
_PACKAGES = ("es-lighting", "PyOpenGL", "glfw", "comfy-angle", "numpy", "pillow")
_VARIABLES = (
    *("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "LD_LIBRARY_PATH", "GALLIUM_DRIVER"),
    *("LIBGL_", "MESA_", "EGL_", "__EGL_", "VK_", "ANGLE_", "PYOPENGL_", "PYGLFW_"),
)

Status = Literal["ok", "note", "failed"]


@dataclass(frozen=True)
class Check:
    name: str
    status: Status
    detail: str
    """What was found; unless the status is "ok", also what to do about it."""


@dataclass
class Report:
    system: dict[str, Any]
    device: dict[str, Any] = field(default_factory=dict)
    limits: dict[str, int] = field(default_factory=dict)
    window: dict[str, Any] = field(default_factory=dict)
    libraries: list[str] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)

    @property
    def exit_status(self) -> int:
        failed = {check.name for check in self.checks if check.status == "failed"}
        return DeviceError.exit_status if "driver" in failed else int(bool(failed))


def examine(
    child: str, driver: DriverName = "auto", angle_dir: Path | None = None, *, debug: bool = False
) -> Report:
    """`child` names a module that calls `probes.main` when it is run."""
    report = Report(_system())
    for probe in ("offscreen", "window"):
        request = {"probe": probe, "driver": driver, "debug": debug}
        _run_probe(child, request | {"angle_dir": angle_dir and str(angle_dir)}, report)
    return report


def _system() -> dict[str, Any]:
    packages = {}
    for name in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            packages[name] = metadata.version(name)
    system: dict[str, Any] = {"platform": platform.platform(), "python": platform.python_version()}
    with contextlib.suppress(OSError):
        system["board"] = Path("/proc/device-tree/model").read_text(errors="replace").rstrip("\0")
    return system | {
        "packages": packages,
        "render_nodes": {
            str(node): "usable" if usable else "no permission"
            for node, usable in cures.render_nodes().items()
        },
        "environment": {k: v for k, v in sorted(os.environ.items()) if k.startswith(_VARIABLES)},
    }


def _run_probe(module: str, request: dict[str, Any], report: Report) -> None:
    """Adds a probe's findings to the report, including those from before a crash."""
    command = [sys.executable, "-P", "-m", module, json.dumps(request)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    try:
        child = subprocess.run(
            command, capture_output=True, env=environment, timeout=_TIMEOUT_SECONDS, check=False
        )
        output, failure = child.stdout, _failure_of(child)
    except subprocess.TimeoutExpired as error:
        output, failure = (
            error.stdout or b"",
            f"The driver gave no answer in {_TIMEOUT_SECONDS} seconds",
        )
    step = "driver" if request["probe"] == "offscreen" else "window"
    for finding in _findings(output):
        step = finding.get("step", step)
        report.device |= finding.get("device", {})
        report.limits |= finding.get("limits", {})
        report.window |= finding.get("window", {})
        report.libraries = sorted({*report.libraries, *finding.get("libraries", [])})
        if "check" in finding:
            report.checks.append(Check(**finding["check"]))
    if failure:
        report.checks.append(Check(step, "failed", f"{failure}. {cures.ANOTHER_DRIVER}"))


def _findings(output: bytes) -> list[dict[str, Any]]:
    findings = []
    for line in output.splitlines():
        with contextlib.suppress(ValueError):  # drivers print here too
            if line.startswith(b"{"):
                findings.append(json.loads(line))
    return findings


def _failure_of(child: subprocess.CompletedProcess[bytes]) -> str | None:
    if child.returncode == 0:
        return None
    if child.returncode < 0:
        failure = f"The driver crashed ({signal.strsignal(-child.returncode)})"
    else:
        failure = f"The probe ended with status {child.returncode}"
    last_line = child.stderr.decode(errors="replace").strip().splitlines()[-1:]
    return ": ".join([failure, *last_line]).rstrip(".")
