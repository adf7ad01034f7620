"""One GPU's driver, running in a worker process."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from tempfile import TemporaryFile
from threading import Timer
from typing import Any, Self

from es_lighting.analysis.cost.drivers import installation
from es_lighting.analysis.cost.drivers.gpus import Gpu
from es_lighting.analysis.cost.drivers.serialisation import serialise_frame
from es_lighting.analysis.cost.drivers.statistics import Shader, shaders_in
from es_lighting.errors import DeviceError
from es_lighting.renderer.frame import Draw, FeedbackPass, Frame, Pass

_TIMEOUT_SECONDS = 300
# Imports two packages by path. Their neighbours in site-packages are built for another machine.
_BOOTSTRAP = """
import importlib.util as imports, sys
for name, file in zip(sys.argv[1::2], sys.argv[2::2]):
    spec = imports.spec_from_file_location(name, file)
    sys.modules[name] = imports.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])
from es_lighting.analysis.cost.drivers.worker import serve
serve()
"""
# A driver reports only what it compiles, and Adreno's only when asked.
_STATISTICS_VARIABLES = {
    "MESA_SHADER_CACHE_DISABLE": "true",
    "GALLIUM_THREAD": "0",
    "FD_MESA_DEBUG": "shaderdb",
}


class DriverProcess:
    """Runs this machine's own driver if `is_local`, and otherwise the downloaded one."""

    def __init__(
        self, gpu: Gpu, *, is_local: bool = False, variables: dict[str, str] | None = None
    ) -> None:
        self.gpu = gpu
        python, environment = (
            ([sys.executable], os.environ) if is_local else installation.launch_command(gpu)
        )
        specs = filter(None, map(find_spec, ("OpenGL", "es_lighting")))
        packages = [argument for spec in specs for argument in (spec.name, str(spec.origin))]
        self._log = TemporaryFile()  # noqa: SIM115 (closed on exit)
        try:
            self._process = subprocess.Popen(
                [*python, "-P", "-c", _BOOTSTRAP, *packages],
                cwd=None if is_local else installation.cache_folder(),
                env={**environment, **_STATISTICS_VARIABLES, **(variables or {})},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
            )
        except OSError as error:
            raise self._failure(str(error)) from error
        self._identity: dict[str, str] = {}

    @property
    def version(self) -> str:
        """The driver's, as in "Mesa 25.0.7". Waits for it to start."""
        if not self._identity:
            self._identity = self._exchange(b"")
            if not (found := self._identity["renderer"]).startswith(self.gpu.renderer):
                raise self._failure(f"it drives {found}")
        return " ".join(self._identity["version"].split()[3:5]).partition("-")[0]

    def play(self, frame: Frame) -> list[Shader]:
        """Builds the frame's command lists. Returns the shaders that were compiled for that."""
        return self._submit(serialise_frame(frame, recompile=False))

    def compile(self, frame: Frame, render_pass: Pass, draw: Draw) -> list[Shader]:
        """The shaders of one draw of the frame's picture."""
        passes = (replace(render_pass, draws=(draw,)),)
        shaders = self._compile(replace(frame, passes=passes, prewarm=(), feedback=()))
        # Some drivers compile a likely variant at link time, and the real one at the draw.
        return list({shader.kind: shader for shader in shaders}.values())

    def compile_feedback(self, frame: Frame, feedback: FeedbackPass) -> Shader:
        """The one shader that runs for each vertex of a transform feedback pass."""
        alone = replace(frame, passes=(Pass((), {}),), prewarm=(), feedback=(feedback,))
        # Drivers differ in which variant writes the outputs, but it is always the largest.
        return replace(max(self._compile(alone), key=lambda each: each.instructions), kind="vertex")

    def log_text(self) -> str:
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        with suppress(BrokenPipeError), self._log, self._process:
            pass

    def _compile(self, frame: Frame) -> list[Shader]:
        shaders = self._submit(serialise_frame(frame, recompile=True))
        if not any(shader.kind == "fragment" for shader in shaders):
            raise DeviceError(f"The driver for {self.gpu.title} does not say what it compiles.")
        return shaders

    def _submit(self, payload: bytes) -> list[Shader]:
        version, reply = self.version, self._exchange(payload)
        if reply["error"]:
            raise DeviceError(f"On {self.gpu.title}, with {version}: {reply['error']}")
        return shaders_in(reply["messages"])

    def _exchange(self, payload: bytes) -> Any:
        assert self._process.stdin and self._process.stdout
        watchdog = Timer(_TIMEOUT_SECONDS, self._process.terminate)
        watchdog.daemon = True
        watchdog.start()
        try:
            with suppress(BrokenPipeError):
                self._process.stdin.write(payload)
                self._process.stdin.flush()
            if reply := self._process.stdout.readline():
                return json.loads(reply)
            if self._process.wait() == -15:
                raise DeviceError(
                    f"The compiler for {self.gpu.title} had not finished after "
                    f"{_TIMEOUT_SECONDS} s. Use fewer lights or simpler shaders."
                )
        finally:
            watchdog.cancel()
        raise self._failure(self.log_text().strip().rpartition("\n")[2] or "no message")

    def _failure(self, cause: str) -> DeviceError:
        cure = f"If {installation.cache_folder()} is damaged, delete it and run this again."
        return DeviceError(f"The driver for {self.gpu.title} stopped ({cause}). {cure}")
