"""The rest of a line such as `map_Kd`: a file name among options."""

import math
import re
from dataclasses import dataclass

import numpy as np

from es_lighting.formats.models.numbers import number
from es_lighting.formats.models.uv_transforms import as_transform
from es_lighting.scene import limits
from es_lighting.scene.picture import TextureInfo

_NUMBER = r"[-+]?[\d.,]+(?:e[-+]?\d+)?"
_OPTION = re.compile(
    rf"(?<!\S)-([sot]|mm)((?:\s+{_NUMBER}(?=\s)){{1,3}})\s+"
    r"|(?<!\S)-(blend[uv]|bm|boost|cc|clamp|colorspace|imfchan|texres|type)\s+(\S+)\s+",
    re.IGNORECASE,
)
_CHANNELS = {"r": 0, "g": 1, "b": 2, "m": 3}


@dataclass(frozen=True)
class MapLine:
    name: str
    info: TextureInfo
    strength: float  # of a normal map
    channel: int | None  # of an opacity map


def read_map_line(line: str) -> MapLine:
    # 3ds Max and Maya put -bm after the name.
    line = re.sub(r"(?<=\.\w{3})\s+#.*", "", line[:4096]) + " "
    options = {
        (found[1] or found[3]).lower(): (found[2] or found[4]).lower()
        for found in _OPTION.finditer(line)
    }
    matrix = np.eye(2, 3)
    for axis, value in enumerate(_numbers(options.get("s", ""))[:2]):
        matrix[axis, axis] = value or 1
    for axis, value in enumerate(_numbers(options.get("o", ""))[:2]):
        matrix[axis, 2] = value
    clamps = options.get("clamp") in ("on", "1", "true")
    return MapLine(
        name=_OPTION.sub("", line).strip().strip('"'),
        info=TextureInfo(
            ("clamp", "clamp") if clamps else ("repeat", "repeat"), transform=as_transform(matrix)
        ),
        strength=next(iter(_numbers(options.get("bm", ""))), 1.0),
        channel=_CHANNELS.get(options.get("imfchan", "")),
    )


def _numbers(words: str) -> list[float]:
    values = (number(word) for word in words.split())
    return [v for v in values if v is not None and math.fabs(v) < limits.MAGNITUDE]
