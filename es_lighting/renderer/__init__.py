"""A scene in, draw calls out: shader variants, batches and passes."""

from es_lighting.renderer.renderer import Renderer, render

__all__ = ["Renderer", "render"]
