"""Tables, numbers and pictures in one compressed text, each once. `unpack.js` reads it."""

import base64
import json
import math
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reference = dict[str, int]

_MAX_LOSSLESS_SIZE = 512  # arrays of up to this many numbers are not quantised
_MAX_STEPS = 2**30


class Packer:
    """What is packed twice gets one reference, and so is one object in the page."""

    def __init__(self) -> None:
        self._lines: dict[str, int] = {}
        self._stored: dict[bytes, tuple[int, int]] = {}
        self._size = 0

    def entry(self, value: object) -> Reference:
        line = json.dumps(value, separators=(",", ":"), default=np.ndarray.tolist)
        return {"$": self._lines.setdefault(line, len(self._lines))}

    def picture(self, file: bytes) -> Reference:
        return self.entry({"$bytes": self._store(file), "type": "picture"})

    def floats(self, array: NDArray[Any], bits: int | None = None) -> Reference:
        """With `bits`, the values are quantised to that many, which compresses far better."""
        values = np.ascontiguousarray(array, np.float32)
        span = float(np.ptp(values, axis=0).max()) if values.size > _MAX_LOSSLESS_SIZE else 0.0
        if bits is None or not 0 < span < math.inf:
            return self._numbers(values.view(np.int32), "float32", 0)
        finest = max(span / 2**bits, float(np.abs(values).max()) / _MAX_STEPS)
        step = 2.0 ** math.ceil(math.log2(finest))
        return self._numbers(np.rint(values / step).astype(np.int32), "float32", step)

    def doubles(self, array: NDArray[Any]) -> Reference:
        return self.entry({"$bytes": self._store(array.astype("<f8").tobytes()), "type": "float64"})

    def integers(self, array: NDArray[Any], step: int = 1) -> Reference:
        steps = (array.astype(np.int64) + step // 2) // step
        max_steps = np.iinfo(array.dtype).max // step
        return self._numbers(steps.clip(0, max_steps).astype(np.int32), array.dtype.name, step)

    def text(self) -> str:
        """The last entry is the one that the page starts from."""
        payload = "\n".join(self._lines).encode() + b"\0" + b"".join(self._stored)
        return base64.b64encode(zlib.compress(payload, 9 if len(payload) < 2**23 else 5)).decode()

    def _numbers(self, steps: NDArray[np.int32], kind: str, step: float) -> Reference:
        """Delta-codes each column, zigzag-codes the deltas, and splits them into byte planes."""
        columns = steps.reshape(-1, steps.shape[-1] if steps.ndim > 1 and steps.size else 1).T
        deltas = np.diff(columns, prepend=np.zeros((len(columns), 1), np.int32)).ravel()
        planes = ((deltas << 1) ^ (deltas >> 31)).astype("<i4").view(np.uint8).reshape(-1, 4).T
        layout = {"type": kind, "columns": len(columns), "step": step}
        return self.entry({"$bytes": self._store(planes.tobytes()), **layout})

    def _store(self, data: bytes) -> tuple[int, int]:
        if data not in self._stored:
            self._stored[data] = self._size, self._size + len(data)
            self._size += len(data)
        return self._stored[data]
