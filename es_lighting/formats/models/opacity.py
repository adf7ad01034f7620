"""Alpha, for formats that keep it in a map of its own or do not say how to use it."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.models.levels import Levels, at_one_size, pixels_of
from es_lighting.formats.models.primitive import Appearance
from es_lighting.formats.pictures import read_alpha
from es_lighting.scene.picture import Bitmap, Picture

_CLEAR, _SOLID = 16, 240
# Of the pixels that show. Fewer half-clear ones than this are only the soft edge of a cut-out.
_MOST_SOFT = 0.35


def apply_opacity(
    appearance: Appearance, opacity_map: Picture | None = None, channel: int | None = None
) -> None:
    """Cut out or blend it, by the opacity map if there is one, else by the diffuse map's alpha.

    With no `channel`, an opacity map counts by its alpha if that varies, else by its grey.
    """
    colors = appearance.maps.get("diffuse_map")
    if colors and (opacity_map is None or (opacity_map.source == colors.source and not channel)):
        alpha = read_alpha(colors)
        if alpha is None or not alpha.any():  # some programs fill an unused channel with zeros
            return
    elif opacity_map:
        alpha = _opacities(opacity_map, channel)
        appearance.maps["diffuse_map"] = with_alpha(colors, alpha, opacity_map)
    else:
        return
    shown, solid = np.count_nonzero(alpha > _CLEAR), np.count_nonzero(alpha >= _SOLID)
    if solid < alpha.size and appearance.material.opacity == 1:
        is_cut_out = shown - solid <= _MOST_SOFT * shown and shown < alpha.size
        appearance.material.alpha = "mask" if is_cut_out else "blend"


def with_alpha(colors: Picture | None, alpha: Levels, origin: Picture) -> Picture:
    """`colors`, or white laid out like `origin`, with that alpha."""
    rgba = np.full((1, 1, 4), 255, np.uint8) if colors is None else pixels_of(colors)
    rgba, alpha = at_one_size(rgba, alpha)
    return replace(colors or origin, source=Bitmap(np.dstack([rgba[..., :3], alpha])))


def _opacities(picture: Picture, channel: int | None) -> Levels:
    rgba = pixels_of(picture)
    if channel is None and np.ptp(rgba[..., 3]) == 0 and rgba[0, 0, 3] in (0, 255):
        grey: Levels = (rgba[..., :3].sum(axis=2, dtype=np.uint16) // 3).astype(np.uint8)
        return grey
    return rgba[..., 3 if channel is None else channel]
