"""Names for GLFW's keys. Letters and punctuation follow the keyboard's layout."""

import string
from typing import Any

_PRINTED = frozenset(string.ascii_lowercase + "[],.-=/")

# By position: a French digit row needs Shift for its digits, and should not here.
_BY_POSITION = {
    **{digit: digit for digit in string.digits},
    **{f"KP_{digit}": digit for digit in string.digits},
    **{f"F{number}": f"f{number}" for number in range(1, 13)},
    **{name: name.lower() for name in ("LEFT", "RIGHT", "UP", "DOWN", "HOME", "END")},
    **{name: name.lower() for name in ("PAGE_UP", "PAGE_DOWN", "ESCAPE", "TAB")},
    **{name: name.lower() for name in ("SPACE", "ENTER", "BACKSPACE", "DELETE", "INSERT")},
    "LEFT_SHIFT": "shift",
    "RIGHT_SHIFT": "shift",
    "KP_ENTER": "enter",
    "KP_ADD": "=",
    "KP_SUBTRACT": "-",
    "KP_DIVIDE": "/",
    "KP_DECIMAL": ".",
}


class KeyNames:
    def __init__(self, glfw: Any) -> None:
        self._glfw = glfw
        self._by_position = {getattr(glfw, f"KEY_{k}"): name for k, name in _BY_POSITION.items()}

    def name(self, key: int, scancode: int) -> str | None:
        if key in self._by_position:
            return self._by_position[key]
        if not self._glfw.KEY_APOSTROPHE <= key <= self._glfw.KEY_WORLD_2:
            return None
        printed = str(self._glfw.get_key_name(key, scancode) or "").lower()
        if printed in _PRINTED:
            return printed
        # A Cyrillic or accented key stands for the US key in its place, whose code is its ASCII.
        us_key = chr(key).lower()
        return us_key if us_key in _PRINTED and not (printed and printed.isascii()) else None
