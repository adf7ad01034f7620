"""The libraries that decompress meshes, imported only when a file needs one."""

from importlib import import_module
from types import ModuleType

from es_lighting.formats.models.context import LoadContext


def decoder(name: str, context: LoadContext) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:  # Windows on Arm has no wheels of them
        raise context.error(
            f"its meshes are packed, and {name}, which unpacks them, is not installed",
            f"Run: pip install {name}",
        ) from error
