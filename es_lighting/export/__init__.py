"""What a user takes away: shaders, a program, a web page and a baked model.

Calling this package, as `es.export(scene, folder, size)`, writes the program.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any


class _CallableModule(ModuleType):
    """Importing a subpackage binds its name in the parent, which would hide a function's."""

    @property
    def __wrapped__(self) -> Callable[..., Path]:  # by this name, `inspect` finds the signature
        from es_lighting.export.program.export import export

        return export

    def __call__(self, *args: Any, **kwargs: Any) -> Path:
        return self.__wrapped__(*args, **kwargs)


sys.modules[__name__].__class__ = _CallableModule
