"""A scene in, a frame out; and the one place that plays a frame on GL."""

from es_lighting.renderer.renderer import Renderer, render

__all__ = ["Renderer", "render"]
