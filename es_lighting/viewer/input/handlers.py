"""The functions that a program gives to `view`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from es_lighting.scene.types import Scene

if TYPE_CHECKING:
    from es_lighting.renderer.picking import Hit

OnFrame = Callable[[Scene, float], object]
OnClick = Callable[[Scene, "Hit | None"], object]
OnKey = Callable[[Scene, str, bool], object]


class Handlers(NamedTuple):
    on_frame: OnFrame | None = None
    on_key: OnKey | None = None
    on_click: OnClick | None = None


NO_HANDLERS = Handlers()
