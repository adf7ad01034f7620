"""Compares the two shadings on built-in scenes, for the table in docs/comparing.md."""

import os
import platform

import doc_tables
from tabulate import tabulate

import es_lighting as es
from es_lighting.analysis.measure.results import Comparison, DetailSweep
from es_lighting.analysis.report.text import formatting
from es_lighting.progress import with_progress

SIZE = (640, 360)
HEAD = ("scene", "triangles", "PSNR", "triangles for 40 dB", "speed then", "lesson")
LESSONS = {
    "ball-diffuse": "Matte surfaces interpolate well.",
    "ball": "Highlights need finer meshes.",
    "multiple-lights": "Many lights repay refining.",
    "spot-hard": "Hard edges do not.",
    "normal-map": "No mesh is enough.",
}


def row_of(name: str, result: Comparison) -> list[str]:
    assert isinstance(result.sweep, DetailSweep)
    if (step := result.sweep.enough) is None:
        enough = [f"over {result.sweep.steps[-1].triangles:,}", ""]
    else:
        gain = "tie" if step.faster == "tie" else formatting.times(step.original_ms / step.left_ms)
        enough = ["as it is" if step is result.sweep.steps[0] else f"{step.triangles:,}", gain]
    return [
        f"`{name}`",
        f"{result.left.triangles:,}",
        formatting.decibels(result.psnr_db),
        *enough,
        LESSONS.get(name, ""),
    ]


def measured(names: list[str]) -> str:
    rows = []
    for name in with_progress(names, "Scenes"):
        result = es.compare(name, SIZE, sweep="detail")
        rows.append(row_of(name, result))
    table = tabulate(rows, HEAD, "github", disable_numparse=True)
    machine = f"{os.cpu_count()} {platform.machine()} cores"
    device = f"{formatting.device_of(result.device, SIZE)}; {result.device.version}; {machine}."
    return f"{device}\n\n{table}\n"


if __name__ == "__main__":
    doc_tables.run(__doc__, "comparing.md", LESSONS, measured)
