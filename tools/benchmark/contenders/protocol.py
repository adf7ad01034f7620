"""A contender's end of the benchmark's protocol: one line of JSON each way."""

import json
import os
import sys
import time
from collections.abc import Callable
from typing import Any

from PIL import Image

# Every ES 3.0 call that sets the driver drawing, and which argument says how much.
_AMOUNT_ARGUMENT = {
    "glClear": 0,
    "glDrawArrays": 2,
    "glDrawArraysInstanced": 2,
    "glDrawElements": 1,
    "glDrawElementsInstanced": 1,
    "glDrawRangeElements": 3,
}


def read_job() -> dict[str, Any]:
    return json.loads(sys.stdin.readline())


def serve(draw: Callable[[int], object], picture: Callable[[int], Image.Image]) -> None:
    """Answer requests until they end. Both take a frame's number; `draw` waits for its frame."""
    with os.fdopen(int(sys.argv[1]), "w", buffering=1) as replies:  # libraries print to stdout
        for line in sys.stdin:
            request, seconds = json.loads(line), []
            if "save" in request:
                picture(request["frame"]).save(request["save"])
            for frame in request.get("time", ()):
                start = time.perf_counter()
                draw(frame)
                seconds.append(time.perf_counter() - start)
            print(json.dumps(seconds), file=replies)


def idle_the_driver() -> None:
    """Keep every GL call, but have each clear and draw ask for nothing."""
    from es_lighting.gles.api import gl

    def emptied(function: Callable[..., None], at: int) -> Callable[..., None]:
        return lambda *arguments: function(*arguments[:at], 0, *arguments[at + 1 :])

    for name, at in _AMOUNT_ARGUMENT.items():
        setattr(gl, name, emptied(getattr(gl, name), at))
