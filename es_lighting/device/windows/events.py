"""What a window reports. Positions are framebuffer pixels from the top left."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

ButtonName = Literal["left", "right", "middle"]


@dataclass(frozen=True)
class Key:
    """A key went down or came up; never an auto-repeat. `keys.py` has the names."""

    name: str
    pressed: bool
    shift: bool = False
    control: bool = False


@dataclass(frozen=True)
class Button:
    name: ButtonName
    pressed: bool
    x: float
    y: float
    shift: bool = False


@dataclass(frozen=True)
class Motion:
    x: float
    y: float


@dataclass(frozen=True)
class Leave:
    """The pointer left the window."""


@dataclass(frozen=True)
class Scroll:
    """Notches of the wheel, positive away from the user."""

    amount: float


@dataclass(frozen=True)
class Drop:
    paths: tuple[Path, ...]


@dataclass(frozen=True)
class Redraw:
    """The window was resized, exposed, restored or rescaled."""


Event = Key | Button | Motion | Leave | Scroll | Drop | Redraw
