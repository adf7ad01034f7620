"""The two sides of a comparison: each is a shading, and settings that change the scene."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.formats.scenes.storage import completed
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading


@dataclass(frozen=True)
class Side:
    settings: tuple[str, ...] = ()  # KEY=VALUE
    shading: Shading | None = None  # overrides the scene's and its objects' own

    @property
    def label(self) -> str:
        names = [setting.removeprefix("render.") for setting in self.settings]
        return ", ".join(filter(None, [self.shading, *names])) or "as written"

    def scene(self, base: Scene) -> Scene:
        """`base` as this side draws it. Shares all that its settings leave alone."""
        return with_settings(base, self.settings)

    def shadings(self, scene: Scene) -> set[Shading]:
        """Of the objects in this side's own scene."""
        drawn = (obj for obj in scene.objects if obj.visible and (obj.shape or obj.model))
        return {self.shading or obj.shading or scene.render.shading for obj in drawn}

    def checked_scene(self, base: Scene) -> Scene:
        """The same, from a checked `base`. An error names the settings that caused it."""
        changed = self.scene(base)
        try:
            return completed(changed, Path.cwd()) if self.settings else base
        except InputError as error:
            raise InputError(f"with {', '.join(self.settings)}: {error}") from None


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
        sets_shading = any(setting.lower().startswith("render.shading") for setting in settings)
        return Side(tuple(settings), None if sets_shading else shading)

    return side(left), side(right)
