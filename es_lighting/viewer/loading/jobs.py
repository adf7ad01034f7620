"""Work on another thread, while the window goes on."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")

# Each GL call releases the GIL, and would wait Python's default 5 ms to get it back.
_SWITCH_INTERVAL = 0.0002
_running: set[object] = set()
_default_interval = sys.getswitchinterval()


def in_background(job: Callable[[], T]) -> Future[T]:
    """On a daemon thread, so that quitting never waits for a large model."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(job())
        except BaseException as error:
            future.set_exception(error)
        finally:
            _running.discard(future)
            if not _running:
                sys.setswitchinterval(_default_interval)

    _running.add(future)
    sys.setswitchinterval(_SWITCH_INTERVAL)
    threading.Thread(target=run, daemon=True).start()
    return future
