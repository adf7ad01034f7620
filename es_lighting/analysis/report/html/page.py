"""A comparison as one web page that needs no other file."""

import base64
import io

from PIL import Image

from es_lighting.analysis.measure.pair import ComparisonRun
from es_lighting.analysis.measure.results import all_sweeps
from es_lighting.analysis.report.html.plots import SIZE, plots_of
from es_lighting.analysis.report.html.templating import filled
from es_lighting.analysis.report.pictures.captures import key_captures
from es_lighting.analysis.report.text import formatting, tables

_HEADINGS = {
    "motion": "As the animation plays",
    "light": "As the light moves",
    "view": "From all around, near and far",
    "detail": "As the triangles get finer",
}


def page(run: ComparisonRun, command: str) -> str:
    result = run.result
    return filled(
        __package__,
        {"data_url": _data_url, "error": formatting.error_of},
        result=result,
        description=run.scene.description,
        command=command,
        device=formatting.device_of(result.device, result.size),
        captures=key_captures(run),
        figures=tables.error_figures(result),
        tables=[tables.sides_table(result), *tables.choices_tables(result)],
        sweeps=[
            (_HEADINGS[sweep.kind], plots_of(result, sweep), tables.sweep_table(result, sweep))
            for sweep in all_sweeps(result)
            if not result.inconclusive
        ],
        work_note=tables.WORK_NOTE,
        plot_size=SIZE,
    )


def _data_url(picture: Image.Image) -> str:
    data = io.BytesIO()
    picture.save(data, "PNG")  # lossless, or the format's errors would pass for the shading's
    return f"data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}"
