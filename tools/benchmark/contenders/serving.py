"""A contender's side of the conversation with the benchmark: one line of JSON each way."""

import json
import os
import sys
import time
from collections.abc import Callable
from typing import Any

from PIL import Image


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
