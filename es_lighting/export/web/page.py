"""The page itself: its template, filled in with the scenes and the script."""

import re
from collections.abc import Sequence
from graphlib import TopologicalSorter
from importlib.resources import files

from es_lighting.analysis.measure.sides import Side
from es_lighting.analysis.report.html.templating import filled
from es_lighting.errors import notice
from es_lighting.export.web.description import describe
from es_lighting.export.web.privacy import without_folders
from es_lighting.gles.textures import Size
from es_lighting.scene.types import Scene

_IMPORT = re.compile(r'^import [^;]*? from "\./([\w.]+)";\n', re.MULTILINE)
_STRIPPED = re.compile(r"/\*\*.*?\*/ ?|^ *//[^\n]*\n|^ +|^export ", re.MULTILINE | re.DOTALL)


def page(scenes: Sequence[Scene], sides: tuple[Side, Side], size: Size) -> bytes:
    """The scenes must have been checked. The Measure button draws at `size`."""
    notices: dict[str, None] = {}
    packed = describe(scenes, sides, size, notices.setdefault)
    for message in notices:
        notice(message)
    title = without_folders(scenes[0].title)
    html = filled(__package__, title=title, packed=packed, script=_script())
    return html.encode(errors="replace")


def _script() -> str:
    """Bundles the modules in import order. They share their top-level names."""
    folder = files(__package__) / "script"
    texts = {
        each.name: each.read_text("utf-8") for each in folder.iterdir() if each.name.endswith(".js")
    }
    order = TopologicalSorter({name: _IMPORT.findall(texts[name]) for name in sorted(texts)})
    bundle = "".join(_IMPORT.sub("", texts[name]) for name in order.static_order())
    return re.sub(r"\n+", "\n", _STRIPPED.sub("", bundle))
