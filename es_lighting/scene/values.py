"""The kinds of value that scene keys take. Each description ends a sentence "expected ..."."""

import os
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Annotated, Any, Literal

from msgspec import Meta

from es_lighting.scene import limits

Vec3 = tuple[float, float, float]
Shading = Literal["per-vertex", "per-fragment", "auto"]
Stage = Literal["per-vertex", "per-fragment"]
Precision = Literal["highp", "mediump"]
SpecularModel = Literal["phong", "blinn-phong", "ggx", "none"]
ToneMapping = Literal["none", "neutral"]
Wrap = Literal["repeat", "clamp", "mirror"]
Filter = Literal["smooth", "nearest"]
Alpha = Literal["opaque", "mask", "blend"]
LightType = Literal["directional", "point", "spot"]
BookShader = Literal["ambient", "diffuse", "specular", "combined", "directional"]

_MAX = limits.MAGNITUDE
_FLOAT_TYPES = frozenset((float, int))
_HEX_COLOR = "^#[0-9a-fA-F]{6}$"

# Bounds also keep out NaN and infinity.
Number = Annotated[float, Meta(ge=-_MAX, le=_MAX, description=f"a number within ±{_MAX:g}")]
NonNegative = Annotated[float, Meta(ge=0, le=_MAX, description=f"a number from 0 to {_MAX:g}")]
Fraction = Annotated[float, Meta(ge=0, le=1, description="a number from 0 to 1")]
Length = Annotated[float, Meta(gt=0, le=_MAX, description=f"a number above 0, up to {_MAX:g}")]
Vector = Annotated[
    tuple[Number, Number, Number], Meta(description=f"three numbers [x, y, z] within ±{_MAX:g}")
]
Quaternion = Annotated[
    tuple[Number, Number, Number, Number], Meta(description="four numbers [x, y, z, w]")
]
Name = Annotated[str, Meta(min_length=1, description="a name in quotes")]
ClipName = Annotated[str | int, Meta(description="a clip's name, or its number from 0")]
# In a union with a tuple, a number carries no bounds, for msgspec 0.23 crashes on them there.
# It is spread into three before it is checked.
Scale = Annotated[
    float | tuple[Number, Number, Number], Meta(description="one number, or three as [x, y, z]")
]
A_COLOR = 'a colour: one number, [r, g, b] or "#rrggbb", with nothing below 0'
Color = Annotated[
    float | tuple[NonNegative, NonNegative, NonNegative] | str, Meta(description=A_COLOR)
]
Attenuation = Annotated[
    tuple[NonNegative, NonNegative, NonNegative],
    Meta(description="three numbers [kc, kl, kq], none below 0"),
]
Angle = Annotated[float, Meta(ge=0, le=180, description="degrees from 0 to 180")]
FieldOfView = Annotated[float, Meta(gt=0, lt=180, description="degrees above 0 and below 180")]
Detail = Annotated[
    int, Meta(ge=1, le=limits.DETAIL, description=f"a whole number from 1 to {limits.DETAIL:,}")
]
Bounces = Annotated[
    int, Meta(ge=0, le=limits.BOUNCES, description=f"a whole number from 0 to {limits.BOUNCES}")
]
Samples = Annotated[int, Meta(ge=1, le=1024, description="a count of samples, such as 1 or 4")]
File = Annotated[str, Meta(min_length=1, description="a file name in quotes")]
Uniform = Annotated[
    bool | int | float | tuple[Number, ...],
    Meta(description="a number, true or false, or a list of numbers"),
]
ShaderFiles = Annotated[
    dict[Stage, tuple[File, File]],
    Meta(
        min_length=1,
        description='{ per-vertex = ["a.vert", "a.frag"], per-fragment = ["b.vert", "b.frag"] }',
    ),
]


class Unplaced(tuple[float, float, float]):
    """The default light's position until loading or drawing puts it beside the camera."""


class Unset(float):
    """A default that reads as its number, yet can be told from that number given on purpose."""


def if_set(value: float | None) -> float | None:
    """None for a key that was left unset."""
    return None if isinstance(value, Unset) else value


def triple(value: float | Vec3 | str) -> Vec3:
    """A colour or scale, however it was written, as three numbers."""
    if isinstance(value, tuple):
        return value
    if isinstance(value, str):
        red, green, blue = bytes.fromhex(value[1:])
        return red / 255, green / 255, blue / 255
    return float(value), float(value), float(value)


def is_plain(value: Any) -> bool:
    """Whether it is a number, a tuple of them or a bool, that `plain` would leave as it is."""
    kind = type(value)
    if kind is tuple:
        return _FLOAT_TYPES.issuperset(map(type, value))
    return kind in (float, bool, Unset)


def plain(value: Any, *, spread: bool = False) -> Any:
    """Lists, arrays and glm vectors as tuples, paths as text; with `spread`, one value as three.

    What makes no sense passes through unchanged, for the checks to name.
    """
    if type(value) is tuple and is_plain(value):  # by far the commonest
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, bool | Unplaced | Unset):
        return value
    if isinstance(value, str):
        return triple(value) if spread and re.fullmatch(_HEX_COLOR, value) else value
    if type(value) is float or type(value) is int:
        return (value, value, value) if spread else value
    if hasattr(value, "tolist"):
        return plain(value.tolist(), spread=spread)
    if isinstance(value, Real):
        return plain(int(value) if isinstance(value, Integral) else float(value), spread=spread)
    if isinstance(value, dict):  # in place, for its owner may go on editing it
        value.update({key: plain(entry) for key, entry in value.items()})
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        return tuple([item if type(item) is float else plain(item) for item in value])
    return value
