"""A program's first draw. Drivers compile then, not at link time, and a Pi's may fail unseen."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from weakref import WeakKeyDictionary

from es_lighting.errors import DeviceError
from es_lighting.gles.capabilities import Device
from es_lighting.gles.passes import finish
from es_lighting.renderer.frame import ProgramText

_STANDARD_ERROR = 2


class Prewarmer:
    def __init__(self, device: Device) -> None:
        self._renderer = device.renderer
        # V3D raises no GL error. It prints a line, once, and then skips each draw of the program.
        self.fails_silently = device.renderer.startswith("V3D")
        self._compiled: WeakKeyDictionary[ProgramText, dict[int, bool]] = WeakKeyDictionary()

    def is_pending(self, program: ProgramText, samples: int) -> bool:
        """Raises if it has been tried, and failed."""
        outcome = self._compiled.get(program, {}).get(samples)
        if outcome is False:
            raise self._dropped(program)
        return outcome is None

    @contextmanager
    def first_draw(self, program: ProgramText, samples: int) -> Iterator[None]:
        """Draw with the program inside this."""
        lines: list[bytes] = []
        if self.fails_silently:
            with _capturing_stderr(lines):
                yield
                finish()
        else:
            yield
        has_failed = any(b"failed to compile" in line.lower() for line in lines)
        self._compiled.setdefault(program, {})[samples] = not has_failed
        if has_failed:
            raise self._dropped(program)
        with suppress(OSError):
            os.write(_STANDARD_ERROR, b"".join(lines))

    def _dropped(self, program: ProgramText) -> DeviceError:
        return DeviceError(
            f"{program.vertex[0].file} and {program.fragment[0].file}: the driver of this GPU "
            f"({self._renderer}) failed to compile them, so their objects are not drawn. It most "
            "likely ran out of registers: use fewer lights or simpler shaders, or a newer Mesa."
        )


@contextmanager
def _capturing_stderr(lines: list[bytes]) -> Iterator[None]:
    """Collects what C code prints."""
    from tempfile import TemporaryFile

    if sys.stderr:
        sys.stderr.flush()
    with TemporaryFile() as file:
        before = os.dup(_STANDARD_ERROR)
        os.dup2(file.fileno(), _STANDARD_ERROR)
        try:
            yield
        finally:
            os.dup2(before, _STANDARD_ERROR)
            os.close(before)
            file.seek(0)
            lines += file
