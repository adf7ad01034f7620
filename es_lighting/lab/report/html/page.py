"""A comparison as one web page that needs no other file."""

import base64
import io

from jinja2 import Environment, PackageLoader, StrictUndefined
from PIL import Image

from es_lighting.lab import theme
from es_lighting.lab.measure.difference import HEAT_TICKS, heat_colors
from es_lighting.lab.measure.pair import Study
from es_lighting.lab.report.html.plots import SIZE, plots_of
from es_lighting.lab.report.pictures.shots import key_shots
from es_lighting.lab.report.text import formatting, tables

_COLORS = ("BACKDROP", "PANEL", "LINE", "TEXT", "MUTED", "LEFT", "RIGHT")
_HEADINGS = {
    "light": "As the light moves",
    "view": "From all around, near and far",
    "detail": "As the triangles get finer",
}


def page(study: Study, command: str) -> str:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"data_url": _data_url, "hex": _hex, "error": formatting.error_of}
    result = study.result
    return templates.get_template("page.html").render(
        result=result,
        description=study.scene.description,
        command=command,
        device=formatting.device_of(result.device, result.size),
        shots=key_shots(study),
        figures=tables.error_figures(result),
        tables=[tables.sides_table(result), *tables.choices_tables(result)],
        sweeps=[
            (_HEADINGS[sweep.kind], plots_of(result, sweep), tables.sweep_table(result, sweep))
            for sweep in result.sweeps
            if not result.inconclusive
        ],
        plot_size=SIZE,
        colors={name.lower(): getattr(theme, name) for name in _COLORS},
        heat_colors=heat_colors()[list(HEAT_TICKS)].tolist(),
        heat_labels=formatting.heat_labels(),
    )


def _data_url(picture: Image.Image) -> str:
    data = io.BytesIO()
    picture.save(data, "PNG")  # lossless, or the format's errors would pass for the shading's
    return f"data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}"


def _hex(color: theme.Rgb8) -> str:
    return f"#{bytes(color).hex()}"
