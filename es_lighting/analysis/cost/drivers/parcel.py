"""A frame made small enough to post to another process, with all that its shaders depend on."""

import pickle
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cache, partial
from io import BytesIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.renderer.frame import (
    BufferData,
    DepthMaps,
    Draw,
    Frame,
    Pass,
    ProgramText,
    TextureData,
    Vertices,
)
from es_lighting.source import Source

_SIDE = 64


def packed(frame: Frame, *, afresh: bool) -> bytes:
    """For `pickle.loads`. Unless `afresh`, a program that went there before is not made again."""
    stream = BytesIO()
    _Packer(stream, afresh).dump(replace(frame, size=(_SIDE, _SIDE)))
    return stream.getvalue()


class _Packer(pickle.Pickler):
    """The other side has another numpy, and none of the scene's libraries."""

    def __init__(self, stream: BytesIO, afresh: bool) -> None:
        super().__init__(stream, protocol=4)
        self._program = ProgramText if afresh else _kept_program

    def reducer_override(self, value: Any) -> Any:
        match value:
            case np.ndarray() | np.generic():
                return _array, (value.tobytes(), value.dtype.str, value.shape)
            case ProgramText():
                return self._program, (value.vertex, value.fragment)
            case TextureData():
                corner = value.levels()[0][..., :4, :4, :]
                return _remade(TextureData, value, levels=partial(list, [corner]), pictures=())
            case DepthMaps():
                return _remade(DepthMaps, value, side=_SIDE)
            case Vertices():
                zeros = BufferData(np.zeros(_SIDE, np.float32))
                attributes = {
                    name: each._replace(buffer=zeros, offset=0, stride=0)
                    for name, each in value.attributes.items()
                }
                first = value.indices and BufferData(np.zeros_like(value.indices.array[:1]))
                return _remade(Vertices, value, attributes=attributes, indices=first)
            case Draw():
                return _remade(Draw, value, instances=1, uniforms=_arrays(value.uniforms))
            case Pass():
                return _remade(Pass, value, uniforms=_arrays(value.uniforms))
        return NotImplemented


def _remade(kind: Any, value: object, **changes: object) -> tuple[Any, tuple[object, ...]]:
    return kind, tuple(changes.get(each.name, getattr(value, each.name)) for each in fields(kind))


def _arrays(uniforms: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    return {name: np.asarray(value) for name, value in uniforms.items()}


def _array(data: bytes, dtype: str, shape: tuple[int, ...]) -> NDArray[Any]:
    return np.frombuffer(data, dtype).reshape(shape)


@cache
def _kept_program(vertex: Source, fragment: Source) -> ProgramText:
    return ProgramText(vertex, fragment)
