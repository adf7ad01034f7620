"""What the program and the web page both need in order to write a frame down."""

import math
import re
from collections.abc import Iterator, Set
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from es_lighting.renderer.frame import Draw, Uniforms
from es_lighting.renderer.materials.context import FrameContext, Link
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.scene.lights import has_position


@contextmanager
def linker() -> Iterator[Link]:
    """Checks users' shaders and finds their inputs. A scene without any opens no context."""
    with ExitStack() as stack:
        resources = cache(lambda: stack.enter_context(headless_resources()))
        yield lambda text: resources().program(text)


def used_uniforms(uniforms: Uniforms, words: Set[str]) -> dict[str, Any]:
    """Those that shaders made of these words can name."""
    return {
        name: value
        for name, value in uniforms.items()
        if words >= set(re.findall(r"[A-Za-z_]\w*", name) or [""])
    }


def light_of_lamp(draw: Draw, context: FrameContext) -> int:
    """The number of the light that a lamp's draw stands for."""
    centre = context.view.origin + draw.uniforms["uLamp"][:3]
    return min(
        (math.dist(light.position or (), centre), at)
        for at, light in enumerate(context.scene_lights)
        if has_position(light)
    )[1]
