"""Per-vertex next to per-fragment lighting in OpenGL ES 3.0. Only `__all__` is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from es_lighting.errors import Error

if TYPE_CHECKING:
    from es_lighting.analysis.compare import compare
    from es_lighting.analysis.explain.explain import explain
    from es_lighting.api.drawing import Renderer, render
    from es_lighting.api.framing import frame
    from es_lighting.export.baking.bake import bake
    from es_lighting.export.program.export import export
    from es_lighting.formats.scenes.storage import load_scene, save_scene
    from es_lighting.renderer.picking import Hit
    from es_lighting.scene.array_mesh import Mesh
    from es_lighting.scene.types import (
        Camera,
        Checker,
        Light,
        Material,
        Node,
        Object,
        RenderSettings,
        Rotation,
        Scene,
    )
    from es_lighting.viewer.app import view

__all__ = [
    "Camera",
    "Checker",
    "Error",
    "Hit",
    "Light",
    "Material",
    "Mesh",
    "Node",
    "Object",
    "RenderSettings",
    "Renderer",
    "Rotation",
    "Scene",
    "bake",
    "compare",
    "explain",
    "export",
    "frame",
    "load_scene",
    "render",
    "save_scene",
    "view",
]

_MODULES = {
    "Mesh": "scene.array_mesh",
    "Hit": "renderer.picking",
    "bake": "export.baking.bake",
    "explain": "analysis.explain.explain",
    "compare": "analysis.compare",
    "Renderer": "api.drawing",
    "render": "api.drawing",
    "frame": "api.framing",
    "load_scene": "formats.scenes.storage",
    "save_scene": "formats.scenes.storage",
    "view": "viewer.app",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that importing the package loads no library."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name == "export":  # a subpackage that can be called
        return import_module(f"{__name__}.export")
    value = getattr(import_module(f"{__name__}.{_MODULES.get(name, 'scene.types')}"), name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
