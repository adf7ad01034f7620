"""All that the window draws about the pinned point. It is imported with the first pin."""

from es_lighting.scene.values import Vec3
from es_lighting.viewer.drawing.explain.diagram import draw_diagrams
from es_lighting.viewer.drawing.explain.marks import Marks
from es_lighting.viewer.drawing.explain.panel import draw_panel
from es_lighting.viewer.drawing.explain.pin import PinFollower
from es_lighting.viewer.drawing.panes import Panes
from es_lighting.viewer.drawing.widgets.ui import Ui
from es_lighting.viewer.layout import Box


class PinView:
    def __init__(self, panes: Panes) -> None:
        self._follower = PinFollower(panes)
        self._marks: Marks | None = None

    def draw(self, ui: Ui, position: Vec3) -> list[Box]:
        """Returns the boxes that it covers in the panes."""
        pin = self._follower.update(ui.state, ui.layout, position)
        draw_panel(ui, pin)
        if pin is None:
            return []
        if self._marks is None or self._marks.corners is not pin.corners:
            self._marks = Marks(pin)
        for side in ui.state.sides_shown:
            self._marks.draw(ui, side)
        return draw_diagrams(ui, pin)
