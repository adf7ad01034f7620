"""One GPU's driver, at work in another process."""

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

from es_lighting.analysis.cost.drivers import store
from es_lighting.analysis.cost.drivers.gpus import Gpu
from es_lighting.analysis.cost.drivers.parcel import packed
from es_lighting.analysis.cost.drivers.statistics import Shader, shaders_in
from es_lighting.errors import DeviceError
from es_lighting.renderer.frame import Draw, Frame, Pass

_PATIENCE_S = 300
# Takes two packages from where they are, without the libraries that lie beside them.
_START = """
import importlib.util as imports, sys
for name, file in zip(sys.argv[1::2], sys.argv[2::2]):
    spec = imports.spec_from_file_location(name, file)
    sys.modules[name] = imports.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])
from es_lighting.analysis.cost.drivers.guest import serve
serve()
"""
# A driver reports only what it compiles, and Adreno's only when asked.
_REPORTING = {
    "MESA_SHADER_CACHE_DISABLE": "true",
    "GALLIUM_THREAD": "0",
    "FD_MESA_DEBUG": "shaderdb",
}


class Session:
    """With `is_here`, on this machine's own driver; otherwise on the one that `store` provided."""

    def __init__(
        self, gpu: Gpu, *, is_here: bool = False, settings: dict[str, str] | None = None
    ) -> None:
        self._gpu = gpu
        python, environment = ([sys.executable], os.environ) if is_here else store.python_on(gpu)
        specs = filter(None, map(find_spec, ("OpenGL", "es_lighting")))
        packages = [word for spec in specs for word in (spec.name, str(spec.origin))]
        self._log = TemporaryFile()  # noqa: SIM115 (closed with the session)
        try:
            self._process = subprocess.Popen(
                [*python, "-P", "-c", _START, *packages],
                cwd=None if is_here else store.folder(),
                env={**environment, **_REPORTING, **(settings or {})},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
            )
        except OSError as error:
            raise self._broken(str(error)) from error
        self._identity: dict[str, str] = {}

    @property
    def version(self) -> str:
        """The driver's, as in "Mesa 25.0.7". Waits for it to start."""
        if not self._identity:
            self._identity = self._exchange(b"")
            if not (found := self._identity["renderer"]).startswith(self._gpu.renderer):
                raise self._broken(f"it drives {found}")
        return " ".join(self._identity["version"].split()[3:5]).partition("-")[0]

    def play(self, frame: Frame) -> list[Shader]:
        """Builds the frame's command lists. Returns the shaders that were compiled for that."""
        return self._played(packed(frame, afresh=False))

    def compile(self, frame: Frame, within: Pass, draw: Draw) -> list[Shader]:
        """The shaders of one draw of the frame's picture."""
        alone = replace(frame, passes=(replace(within, draws=(draw,)),), prewarm=())
        # Some drivers compile a guess when they link, and the real thing at the draw.
        last = {shader.kind: shader for shader in self._played(packed(alone, afresh=True))}
        if "fragment" not in last:
            raise DeviceError(f"The driver for {self._gpu.title} does not say what it compiles.")
        return list(last.values())

    def printed(self) -> str:
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        with suppress(BrokenPipeError), self._log, self._process:
            pass

    def _played(self, parcel: bytes) -> list[Shader]:
        version, answer = self.version, self._exchange(parcel)
        if answer["error"]:
            raise DeviceError(f"On {self._gpu.title}, with {version}: {answer['error']}")
        return shaders_in(answer["messages"])

    def _exchange(self, parcel: bytes) -> Any:
        assert self._process.stdin and self._process.stdout
        alarm = Timer(_PATIENCE_S, self._process.terminate)
        alarm.daemon = True
        alarm.start()
        try:
            with suppress(BrokenPipeError):
                self._process.stdin.write(parcel)
                self._process.stdin.flush()
            if answer := self._process.stdout.readline():
                return json.loads(answer)
            if self._process.wait() == -15:
                raise DeviceError(
                    f"The compiler for {self._gpu.title} had not finished after {_PATIENCE_S} s. "
                    "Use fewer lights or simpler shaders."
                )
        finally:
            alarm.cancel()
        raise self._broken(self.printed().strip().rpartition("\n")[2] or "no message")

    def _broken(self, cause: str) -> DeviceError:
        cure = f"If {store.folder()} is damaged, delete it and run this again."
        return DeviceError(f"The driver for {self._gpu.title} stopped ({cause}). {cure}")
