"""Where a light shows in a pane, and where a drag of it there takes it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.world.view import View
from es_lighting.scene.framing import axes_of
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Light
from es_lighting.scene.values import Vec3
from es_lighting.viewer.layout import Box

_DIAL = 0.42  # of a pane's shorter side
_STEP = 0.15  # a notch of the wheel, in radii of the scene or in the light's own distance


@dataclass(frozen=True)
class PaneView:
    """A directional light has no place, so it goes on a dial about the pane's middle. There it
    shines from the viewer, and at the rim from straight behind the scene."""

    pane: Box
    view: View
    bounds: Bounds

    def place_of(self, light: Light) -> tuple[float, float]:
        """In the window. For a light beside or behind the eye, far off on its side."""
        x, y = self.pane.centre
        if light.type == "directional":
            right, up, forward = self._axes @ _unit(-np.array(light.direction))
            out = self._dial / math.sqrt(max(2 * (1 - forward), 1e-9))
            return x + right * out, y - up * out
        right, up, depth = self._from_eye(light)
        out = self.view.focal / max(depth, 1e-6 * self.bounds.radius)
        return x + right * out, y - (up or 1e-9) * out

    def drag(self, light: Light, x: float, y: float) -> None:
        """In the plane that faces the camera."""
        right, up = x - self.pane.centre[0], self.pane.centre[1] - y
        if light.type == "directional":
            angle = 2 * math.asin(min(math.hypot(right, up) / self._dial, 0.995))
            aside = _unit(np.array([right, up])) * math.sin(angle)
            light.direction = _tidy(-np.array([*aside, -math.cos(angle)]) @ self._axes, 1)
            return
        depth, middle = self._from_eye(light)[2], self._depth_of_middle
        if depth < 0.1 * middle:  # its own plane is out of sight, or nearly
            depth = max(middle / 2, middle - 2 * self.bounds.radius)
        self._put(light, np.array([right, up, self.view.focal]) * depth / self.view.focal)

    def push(self, light: Light, notches: float) -> None:
        """Away from the eye, and while it is in view, without leaving the pointer."""
        seen, step = self._from_eye(light), _STEP * self.bounds.radius
        if self.pane.holds(*self.place_of(light)):
            self._put(light, seen * math.exp(notches * min(step / seen[2], _STEP)))
        else:
            self._put(light, seen + np.array([0, 0, notches * step]))

    @cached_property
    def _axes(self) -> Doubles:
        return np.array(axes_of(self.view.camera))

    @property
    def _dial(self) -> float:
        return _DIAL * min(self.pane.width, self.pane.height)

    @property
    def _depth_of_middle(self) -> float:
        depth = float((self.bounds.centre - self.view.eye) @ self.view.forward)
        return max(depth, self.bounds.radius / 4)

    def _from_eye(self, light: Light) -> Doubles:
        seen: Doubles = self._axes @ (np.array(light.position) - self.view.eye)
        return seen

    def _put(self, light: Light, seen: Doubles) -> None:
        light.position = _tidy(self.view.eye + seen @ self._axes, seen[2] or self.bounds.radius)


def _unit(vector: Doubles) -> Doubles:
    return vector / (np.linalg.norm(vector) or 1)


def _tidy(vector: Doubles, scale: float) -> Vec3:
    """With no more digits than a drag can mean, for a saved scene's sake."""
    x, y, z = vector.round(5 - math.floor(math.log10(abs(scale)))).tolist()
    return x, y, z
