"""The two ways of drawing that stand side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading


@dataclass(frozen=True)
class Side:
    settings: tuple[str, ...] = ()  # KEY=VALUE
    shading: Shading | None = None  # overrides the scene's and its objects' own

    @property
    def label(self) -> str:
        words = [setting.removeprefix("render.") for setting in self.settings]
        return ", ".join(filter(None, [self.shading, *words])) or "as written"

    def scene(self, base: Scene) -> Scene:
        """`base` as this side draws it. Shares all that its settings leave alone."""
        return with_settings(base, self.settings)


def make_sides(
    left: Sequence[str] = (), right: Sequence[str] = (), shading: Shading | None = None
) -> tuple[Side, Side]:
    """With settings, both sides start from the scene, in `shading` if given.

    Without, they are per-vertex (or auto, if that is the `shading`) and per-fragment.
    """
    if not (left or right):
        return Side(shading="auto" if shading == "auto" else "per-vertex"), Side((), "per-fragment")

    def side(settings: Sequence[str]) -> Side:
        settings = [settings] if isinstance(settings, str) else settings
        has_own = any(setting.lower().startswith("render.shading") for setting in settings)
        return Side(tuple(settings), None if has_own else shading)

    return side(left), side(right)
