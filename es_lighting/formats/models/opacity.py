"""Alpha, for formats that keep it in a map of its own or do not say how to use it."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.models.pixels import Pixels, pixels_of, resize_to_largest
from es_lighting.formats.models.primitive import Appearance
from es_lighting.formats.pictures import read_alpha
from es_lighting.scene.picture import Bitmap, Picture

_TRANSPARENT, _OPAQUE = 16, 240
# If at most this fraction of the visible texels is translucent, they are a cut-out's soft edge.
_MAX_SOFT_EDGE = 0.35


def apply_opacity(
    appearance: Appearance, opacity_map: Picture | None = None, channel: int | None = None
) -> None:
    """Choose the alpha mode, mask or blend, from the opacity map or the diffuse map's alpha.

    With no `channel`, an opacity map counts by its alpha if that varies, else by its grey.
    """
    diffuse_map = appearance.maps.get("diffuse_map")
    if diffuse_map and (
        opacity_map is None or (opacity_map.source == diffuse_map.source and not channel)
    ):
        alpha = read_alpha(diffuse_map)
        if alpha is None or not alpha.any():  # some programs fill an unused channel with zeros
            if appearance.material.opacity < 1:
                ignore_alpha(appearance)
            return
    elif opacity_map:
        alpha = _opacities(opacity_map, channel)
        appearance.maps["diffuse_map"] = with_alpha(diffuse_map, alpha, opacity_map)
    else:
        return
    shown, solid = np.count_nonzero(alpha > _TRANSPARENT), np.count_nonzero(alpha >= _OPAQUE)
    if solid < alpha.size and appearance.material.opacity == 1:
        is_cut_out = shown - solid <= _MAX_SOFT_EDGE * shown and shown < alpha.size
        appearance.material.alpha = "mask" if is_cut_out else "blend"


def ignore_alpha(appearance: Appearance) -> None:
    """For a material that is blended, where the diffuse map's alpha would otherwise count."""
    diffuse_map = appearance.maps.get("diffuse_map")
    if diffuse_map and (alpha := read_alpha(diffuse_map)) is not None and alpha.min() < 255:
        solid = np.full_like(alpha, 255)
        appearance.maps["diffuse_map"] = with_alpha(diffuse_map, solid, diffuse_map)


def with_alpha(diffuse_map: Picture | None, alpha: Pixels, template: Picture) -> Picture:
    """`diffuse_map`, or white laid out like `template`, with that alpha."""
    rgba = np.full((1, 1, 4), 255, np.uint8) if diffuse_map is None else pixels_of(diffuse_map)
    rgba, alpha = resize_to_largest(rgba, alpha)
    return replace(diffuse_map or template, source=Bitmap(np.dstack([rgba[..., :3], alpha])))


def _opacities(picture: Picture, channel: int | None) -> Pixels:
    rgba = pixels_of(picture)
    if channel is None and np.ptp(rgba[..., 3]) == 0 and rgba[0, 0, 3] in (0, 255):
        grey: Pixels = (rgba[..., :3].sum(axis=2, dtype=np.uint16) // 3).astype(np.uint8)
        return grey
    return rgba[..., 3 if channel is None else channel]
