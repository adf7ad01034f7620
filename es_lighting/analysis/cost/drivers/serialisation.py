"""Serialises a frame for the worker. Meshes and textures shrink, since only its shaders matter."""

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
    DataTexture,
    DepthMaps,
    Draw,
    FeedbackPass,
    Frame,
    Pass,
    ProgramText,
    TextureData,
    Vertices,
)
from es_lighting.source import Source

_SIDE = 64


def serialise_frame(frame: Frame, *, recompile: bool) -> bytes:
    """A pickle. Unless `recompile`, the worker reuses a program that it has been sent before."""
    stream = BytesIO()
    _FramePickler(stream, recompile).dump(replace(frame, size=(_SIDE, _SIDE)))
    return stream.getvalue()


class _FramePickler(pickle.Pickler):
    """The worker has another numpy, and none of the scene's libraries."""

    def __init__(self, stream: BytesIO, recompile: bool) -> None:
        super().__init__(stream, protocol=4)
        self._program = ProgramText if recompile else _cached_program

    def reducer_override(self, value: Any) -> Any:
        match value:
            case np.ndarray() | np.generic():
                return _array, (value.tobytes(), value.dtype.str, value.shape)
            case ProgramText():
                return self._program, (value.vertex, value.fragment, value.captured)
            case TextureData():
                corner = value.levels()[0][..., :4, :4, :]
                return _reduce_with(TextureData, value, levels=partial(list, [corner]), pictures=())
            case DataTexture():
                return DataTexture, (value.array[:_SIDE],)
            case FeedbackPass():
                output = BufferData(np.empty(0, np.float32), 4 * _SIDE)
                return _reduce_with(FeedbackPass, value, vertices=1, output=output)
            case DepthMaps():
                return _reduce_with(DepthMaps, value, side=_SIDE)
            case Vertices():
                zeros = BufferData(np.zeros(_SIDE, np.float32))
                attributes = {
                    name: each._replace(buffer=zeros, offset=0, stride=0)
                    for name, each in value.attributes.items()
                }
                first = value.indices and BufferData(np.zeros_like(value.indices.array[:1]))
                return _reduce_with(Vertices, value, attributes=attributes, indices=first)
            case Draw():
                return _reduce_with(Draw, value, instances=1, uniforms=_arrays(value.uniforms))
            case Pass():
                return _reduce_with(Pass, value, uniforms=_arrays(value.uniforms))
        return NotImplemented


def _reduce_with(cls: Any, value: object, **changes: object) -> tuple[Any, tuple[object, ...]]:
    return cls, tuple(changes.get(each.name, getattr(value, each.name)) for each in fields(cls))


def _arrays(uniforms: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    return {name: np.asarray(value) for name, value in uniforms.items()}


def _array(data: bytes, dtype: str, shape: tuple[int, ...]) -> NDArray[Any]:
    return np.frombuffer(data, dtype).reshape(shape)


@cache
def _cached_program(vertex: Source, fragment: Source, captured: tuple[str, ...]) -> ProgramText:
    return ProgramText(vertex, fragment, captured)
