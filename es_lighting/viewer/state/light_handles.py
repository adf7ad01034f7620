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

_TRACKBALL_RADIUS = 0.42  # of a pane's shorter side
_STEP = 0.15  # a notch of the wheel, in radii of the scene or in the light's own distance


@dataclass(frozen=True)
class LightProjection:
    """A directional light has no position, so it is shown on a trackball. At the pane's centre
    it shines from the camera, and at the trackball's edge from straight behind the scene."""

    pane: Box
    view: View
    bounds: Bounds

    def screen_position(self, light: Light) -> tuple[float, float]:
        """In window pixels. A light beside or behind the eye lands far outside the pane."""
        x, y = self.pane.centre
        if light.type == "directional":
            right, up, forward = self._axes @ _normalize(-np.array(light.direction))
            scale = self._trackball_radius / math.sqrt(max(2 * (1 - forward), 1e-9))
            return x + right * scale, y - up * scale
        right, up, depth = self._to_view_space(light)
        scale = self.view.focal / max(depth, 1e-6 * self.bounds.radius)
        return x + right * scale, y - (up or 1e-9) * scale

    def drag(self, light: Light, x: float, y: float) -> None:
        """In the plane that faces the camera."""
        right, up = x - self.pane.centre[0], self.pane.centre[1] - y
        if light.type == "directional":
            angle = 2 * math.asin(min(math.hypot(right, up) / self._trackball_radius, 0.995))
            aside = _normalize(np.array([right, up])) * math.sin(angle)
            light.direction = _rounded(-np.array([*aside, -math.cos(angle)]) @ self._axes, 1)
            return
        depth, middle = self._to_view_space(light)[2], self._depth_of_middle
        if depth < 0.1 * middle:  # its own plane is out of sight, or nearly
            depth = max(middle / 2, middle - 2 * self.bounds.radius)
        self._set_position(light, np.array([right, up, self.view.focal]) * depth / self.view.focal)

    def dolly(self, light: Light, notches: float) -> None:
        """Move the light away from the eye. If it is in view, it stays under the pointer."""
        view_position, step = self._to_view_space(light), _STEP * self.bounds.radius
        if self.pane.contains(*self.screen_position(light)):
            self._set_position(
                light, view_position * math.exp(notches * min(step / view_position[2], _STEP))
            )
        else:
            self._set_position(light, view_position + np.array([0, 0, notches * step]))

    @cached_property
    def _axes(self) -> Doubles:
        return np.array(axes_of(self.view.camera))

    @property
    def _trackball_radius(self) -> float:
        return _TRACKBALL_RADIUS * min(self.pane.width, self.pane.height)

    @property
    def _depth_of_middle(self) -> float:
        depth = float((self.bounds.centre - self.view.viewpoint) @ self.view.forward)
        return max(depth, self.bounds.radius / 4)

    def _to_view_space(self, light: Light) -> Doubles:
        view_position: Doubles = self._axes @ (np.array(light.position) - self.view.viewpoint)
        return view_position

    def _set_position(self, light: Light, view_position: Doubles) -> None:
        scale = self.view.camera.ortho_height or view_position[2] or self.bounds.radius
        light.position = _rounded(self.view.viewpoint + view_position @ self._axes, scale)


def _normalize(vector: Doubles) -> Doubles:
    return vector / (np.linalg.norm(vector) or 1)


def _rounded(vector: Doubles, scale: float) -> Vec3:
    """Drop the digits that a drag cannot control, so that a saved scene stays readable."""
    x, y, z = vector.round(5 - math.floor(math.log10(abs(scale)))).tolist()
    return x, y, z
