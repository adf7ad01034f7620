"""A glTF file's textures, as pictures that know how they are laid on a surface."""

from dataclasses import replace

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.gltf.file import GltfFile
from es_lighting.formats.gltf.schema import Sampler, TextureReference, TextureTransform
from es_lighting.formats.models.phong import fraction
from es_lighting.formats.models.uv_transforms import as_transform
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.picture import MinFilter, Picture, TextureInfo
from es_lighting.scene.srgb import decoded
from es_lighting.scene.values import Wrap

_WRAPS: dict[int, Wrap] = {33071: "clamp", 33648: "mirror"}
_NEAREST = 9728
_PICTURE_EXTENSIONS = ("EXT_texture_webp", "EXT_texture_avif", "MSFT_texture_dds")
_MIN_FILTERS: dict[int | None, MinFilter] = {
    _NEAREST: ("nearest", None),
    9729: ("linear", None),
    9984: ("nearest", "nearest"),
    9985: ("linear", "nearest"),
    9986: ("nearest", "linear"),
    9987: ("linear", "linear"),
}
_NO_KTX2 = "KTX2 textures are not read, so their surfaces show plain colours"


class Textures:
    """Reads a picture when it is first used."""

    def __init__(self, file: GltfFile) -> None:
        self._file, self._document, self._reading = file, file.document, file.context
        self._pictures: dict[int, Picture | None] = {}

    def get(self, reference: TextureReference | None) -> Picture | None:
        """Its `uv_set` is the file's own number for that set."""
        if reference is None or reference.index < 0:
            return None
        texture = self._file.item(self._document.textures, reference.index, "texture")
        others = [texture.extensions.get(name) for name in _PICTURE_EXTENSIONS]
        sources = [choice.source for choice in (texture, *others) if choice]
        index = next((source for source in sources if source is not None), None)
        if index is None:
            is_ktx2 = "KHR_texture_basisu" in texture.extensions
            self._reading.note_fallback(
                _NO_KTX2 if is_ktx2 else "empty textures show as plain colours"
            )
            return None
        if index not in self._pictures:
            self._pictures[index] = self._image(index)
        if (picture := self._pictures[index]) is None:
            return None
        samplers, chosen = self._document.samplers, texture.sampler
        sampler = samplers[chosen] if chosen is not None and chosen < len(samplers) else Sampler()
        return replace(picture, info=_texture_info(reference, sampler))

    def mean(self, picture: Picture | None, *, srgb: bool = False) -> Doubles:
        """Its average RGB, 0 to 1. No picture counts as white."""
        pixels = None if picture is None else self._reading.sample(picture)
        if pixels is None:
            return np.ones(3)
        return np.asarray((decoded(pixels) if srgb else pixels).mean(axis=0))

    def _image(self, index: int) -> Picture | None:
        image = self._file.item(self._document.images, index, "image")
        if image.mime_type == "image/ktx2" or (image.uri or "")[-5:].lower() == ".ktx2":
            self._reading.note_fallback(_NO_KTX2)
            return None
        if image.uri and not image.uri.startswith("data:"):
            return self._reading.texture(image.uri)
        try:
            if image.buffer_view is None:
                data = self._file.embedded(image.uri or "")
            else:
                data = bytes(self._file.view(image.buffer_view))
        except InputError:
            self._reading.warn(f"drawn without image {index}, whose data is missing or damaged.")
            return None
        name = f"{self._reading.path.name}, image {index}"
        return self._reading.usable(Picture(name, data, apply_exif_orientation=False))


def _texture_info(reference: TextureReference, sampler: Sampler) -> TextureInfo:
    transform = reference.extensions.transform
    is_nearest = sampler.mag_filter == _NEAREST or (
        sampler.mag_filter is None and sampler.min_filter == _NEAREST
    )
    return TextureInfo(
        wrap=(_WRAPS.get(sampler.wrap_s, "repeat"), _WRAPS.get(sampler.wrap_t, "repeat")),
        filter="nearest" if is_nearest else "smooth",
        min_filter=_MIN_FILTERS.get(sampler.min_filter),
        uv_set=reference.tex_coord if transform.tex_coord is None else transform.tex_coord,
        transform=as_transform(_matrix(transform)),
        strength=fraction(reference.strength),
    )


def _matrix(transform: TextureTransform) -> Doubles:
    """For coordinates that have v = 0 at the bottom, where glTF's have it at the top."""
    cos, sin = np.cos(transform.rotation), np.sin(transform.rotation)
    (x, y), (u, v) = transform.scale, transform.offset
    flip = np.array([[1, 0, 0], [0, -1, 1], [0, 0, 1]])
    matrix: Doubles = flip @ [[x * cos, y * sin, u], [-x * sin, y * cos, v], [0, 0, 1]] @ flip
    return matrix
