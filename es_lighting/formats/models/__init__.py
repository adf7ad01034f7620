"""Model files in, checked meshes and materials out.

`signatures` chooses a reader, such as `formats.obj`. Its `read` gives `Primitive`s, and `assemble`
makes the parts to draw from them. This folder holds what the readers share.
"""

from importlib import import_module
from pathlib import Path

import numpy as np

from es_lighting.errors import InputError, notice
from es_lighting.formats.models.cache import ModelCache
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.outside import current_rule, outside_files
from es_lighting.formats.models.signatures import READERS, check_format
from es_lighting.formats.models.signatures import SUFFIXES as MODEL_SUFFIXES
from es_lighting.formats.paths import normalised
from es_lighting.scene.model import Model, ModelError, Part

__all__ = ["MODEL_SUFFIXES", "Model", "ModelError", "Part", "load_model", "outside_files"]

_cache = ModelCache()


def load_model(path: Path, smooth_angle: float | None = None) -> Model:
    """The model in the file: the same object for as long as none of its files changes.

    `smooth_angle` is None where the scene does not set it.
    """
    key, rule = (normalised(path), smooth_angle), current_rule.get()
    allowed = rule is None or rule.allowed
    with _cache.lock:
        if cached := _cache.get((*key, None)) or _cache.get((*key, allowed)):
            model, message = cached.model, cached.outside_notice
        else:
            context = LoadContext(path, smooth_angle, allow_outside=allowed)
            model, message = _load(context), context.outside_notice
            _cache.put((*key, allowed if message else None), model, message, context.stamps)
    # Drawing says it once. Each thing that is made to be shared says it again.
    if message and (message not in rule.notices if rule else not cached):
        notice(message)
        if rule:
            rule.notices.add(message)
    return model


def _load(context: LoadContext) -> Model:
    from es_lighting.formats.models.assemble import assemble
    from es_lighting.formats.models.primitive import Asset

    try:
        # Overflow and NaN are looked for in the results, where the message can be clear.
        with context.progress, np.errstate(all="ignore"):
            check_format(data := context.read(context.path), context)
            if context.path.suffix.lower() == ".zip":
                from es_lighting.formats.models.archive import ArchiveContext

                context = ArchiveContext(context, data)
                check_format(data := context.read(context.path), context)
            reader = import_module(f"es_lighting.formats.{READERS[context.path.suffix.lower()]}")
            asset = reader.read(data, context)
            asset = asset if isinstance(asset, Asset) else Asset(asset)
            del data
            angle = context.smooth_angle
            model = assemble(asset, 40.0 if angle is None else angle, context)
    except (InputError, MemoryError) as error:
        too_large = f"{context.path}: there is not enough memory to load it. Use a simpler model."
        failure = ModelError(str(error) if isinstance(error, InputError) else too_large)
        failure.files = tuple(context.stamps)
        raise failure from error
    context.emit_notices()
    return model
