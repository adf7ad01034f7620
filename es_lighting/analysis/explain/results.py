"""What `explain` finds. Every field is a public attribute and a JSON key of the same name."""

from dataclasses import dataclass

from es_lighting.scene.values import Vec3

Levels = tuple[int, int, int]  # from 0 to 255
CORNER_NAMES = "ABC"  # a triangle's, for people


@dataclass(frozen=True)
class LightTerms:
    """One light at one point. The three terms have the material's colours and maps applied."""

    to_light: Vec3
    n_dot_l: float
    attenuation: float  # with the cone
    shadow: float  # 1 where nothing is hidden
    ambient: Vec3
    diffuse: Vec3
    specular: Vec3


@dataclass(frozen=True)
class Point:
    """Its lights' terms and `other` add up to the colour before exposure and encoding."""

    position: Vec3
    normal: Vec3
    to_eye: Vec3
    lights: tuple[LightTerms, ...]  # in the scene's order
    other: Vec3


@dataclass(frozen=True)
class PerFragment:
    color: Levels
    point: Point | None  # None for a user's own shader


@dataclass(frozen=True)
class PerVertex:
    color: Levels
    corners: tuple[Point, ...] | None


@dataclass(frozen=True)
class Explanation:
    """For the background, every field is None."""

    object: int | None = None
    node: str | None = None
    triangle: int | None = None
    weights: Vec3 | None = None
    position: Vec3 | None = None
    per_fragment: PerFragment | None = None
    per_vertex: PerVertex | None = None
    reason: str | None = None


def added(*colors: Vec3) -> Vec3:
    red, green, blue = (sum(color[channel] for color in colors) for channel in range(3))
    return red, green, blue


def total_of(light: LightTerms) -> Vec3:
    return added(light.ambient, light.diffuse, light.specular)
