"""The one table of keys. It feeds the handlers, the help overlay and the docs."""

from dataclasses import dataclass, field

from es_lighting.viewer.input import actions as do
from es_lighting.viewer.input.actions import Action
from es_lighting.viewer.state.session import TERMS

# The axis that a held key drives, and its sign.
AxisDirection = tuple[str, int]


@dataclass(frozen=True)
class Binding:
    shown: str
    does: str
    actions: dict[str, Action] = field(default_factory=dict)  # by name, as "r" or "shift+tab"
    axes: dict[str, AxisDirection] = field(default_factory=dict)


def _axis(name: str, less: str, more: str) -> dict[str, AxisDirection]:
    return {less: (name, -1), more: (name, 1)}


CLICK = Binding("Click", "explain that point")
GROUPS: dict[str, tuple[Binding, ...]] = {
    "Light": (
        Binding("Drag its ring", "move it; scroll for nearer or farther"),
        Binding(
            "Left, Right",
            "drag the slider; Shift takes small steps",
            axes=_axis("slider", "left", "right"),
        ),
        Binding(
            "Up, Down", "choose a slider", {"up": do.choose_slider(-1), "down": do.choose_slider(1)}
        ),
        Binding("Tab", "choose a light", {"tab": do.next_light(1), "shift+tab": do.next_light(-1)}),
        Binding("X", "switch that light off or on", {"x": do.switch_light}),
        Binding("Space", "orbit that light", {"space": do.orbit_light}),
        Binding(
            "1, 2, 3",
            ", ".join(TERMS),
            {str(number): do.switch(term) for number, term in enumerate(TERMS, 1)},
        ),
        Binding(
            "4, 5",
            "add bounced light; show it alone",
            {"4": do.switch_bounces, "5": do.show_bounced_alone},
        ),
        Binding("B", "Phong, Blinn-Phong, GGX, none", {"b": do.next_specular_model}),
        Binding("O", "shadows", {"o": do.switch_shadows}),
        Binding("N", "normal maps", {"n": do.switch("normal maps")}),
    ),
    "Compare": (
        CLICK,
        Binding("Y", "explain the largest difference", {"y": do.explain}),
        Binding(
            "V", "wipe, difference, one side", {"v": do.next_mode(1), "shift+v": do.next_mode(-1)}
        ),
        Binding(", and .", "move the wipe", axes=_axis("wipe", ",", ".")),
        Binding("G", "wireframe", {"g": do.toggle("wireframe")}),
        Binding("M", "magnifier", {"m": do.toggle("magnifier")}),
        Binding("T", "error and frame times", {"t": do.toggle("show_stats")}),
        Binding("U", "auto shading on the left", {"u": do.switch_auto}),
        Binding("C", "stripe objects by shading", {"c": do.toggle("shading_overlay")}),
    ),
    "Camera": (
        Binding("Drag", "orbit; with Shift, look around"),
        Binding("Right drag", "pan"),
        Binding("Wheel, -, =", "zoom", axes=_axis("zoom", "-", "=")),
        Binding("W, A, S, D", "walk", axes=_axis("forward", "s", "w") | _axis("right", "a", "d")),
        Binding("Q, E", "move down, up", axes=_axis("up", "q", "e")),
        Binding(
            "I, J, K, L", "look around", axes=_axis("turn", "j", "l") | _axis("tilt", "k", "i")
        ),
        Binding(
            "0", "a model's next camera", {"0": do.next_camera(1), "shift+0": do.next_camera(-1)}
        ),
    ),
    "Time": (
        Binding("Enter", "play, pause", {"enter": do.play_or_pause}),
        Binding("7, 8", "step back, forward", axes=_axis("time", "7", "8")),
        Binding("9", "a model's next clip", {"9": do.next_clip(1), "shift+9": do.next_clip(-1)}),
    ),
    "Scene": (
        Binding(
            "PgUp, PgDn",
            "previous, next; also [ and ]",
            dict.fromkeys(("page_up", "["), do.go_to_scene(-1))
            | dict.fromkeys(("page_down", "]"), do.go_to_scene(1)),
        ),
        Binding("Z", "stand a model up", {"z": do.turn_upright}),
        Binding("R", "reset", {"r": do.request("reset")}),
        Binding("Ctrl+S", "save to a new file", {"control+s": do.request("save")}),
        Binding("P", "screenshot", {"p": do.request("screenshot")}),
        Binding("F", "full screen", dict.fromkeys(("f", "f11"), do.request("fullscreen"))),
        Binding("H", "help", dict.fromkeys(("h", "f1", "/"), do.toggle("help"))),
        Binding("Esc", "close the help or explanation; quit", {"escape": do.escape}),
    ),
}

_BINDINGS = [binding for group in GROUPS.values() for binding in group]
KEY_ACTIONS = {name: action for binding in _BINDINGS for name, action in binding.actions.items()}
KEY_AXES = {name: axis for binding in _BINDINGS for name, axis in binding.axes.items()}
