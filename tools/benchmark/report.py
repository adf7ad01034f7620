"""The findings as Markdown, and their place in the docs."""

import os
import platform
import re
from pathlib import Path

from es_lighting.analysis.report.pictures.saving import save_picture
from es_lighting.renderer.play.resources import headless_resources
from tools.benchmark.pictures import contact_sheet
from tools.benchmark.results import Findings
from tools.benchmark.rows import ROWS
from tools.benchmark.workers import ROOT

PAGE = ROOT / "docs" / "speed.md"
SHEET = ROOT / "docs" / "pictures" / "contenders.jpg"
_START, _END = "<!-- results -->", "<!-- /results -->"

# The docs get the figures; only the terminal gets targets and verdicts.
_FIGURES = ("work", "ours", "compared with", "result")
_COLUMNS = (*_FIGURES, "target", "verdict")


def header(columns: tuple[str, ...] = _COLUMNS) -> str:
    return f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|"


def table_rows(name: str, findings: Findings, columns: tuple[str, ...] = _COLUMNS) -> str:
    rows = ((ROWS[name].work, *line)[: len(columns)] for line in findings.lines)
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def footer(found: dict[str, Findings]) -> str:
    notes = [f"- `{name}`: {note}" for name, row in found.items() for note in row.notes]
    return "\n".join([_machine(), "", *notes]).strip()


def write(found: dict[str, Findings]) -> None:
    rows = (table_rows(name, row, _FIGURES) for name, row in found.items())
    table = "\n".join([header(_FIGURES), *rows])
    before, rest = PAGE.read_text().split(_START)
    after = rest.split(_END)[1]
    PAGE.write_text(f"{before}{_START}\n{table}\n\n{footer(found)}\n{_END}{after}")


def write_sheet(found: dict[str, Findings], path: Path) -> None:
    pictures = {
        f"{label} ({name})": picture
        for name, row in found.items()
        for label, picture in row.pictures.items()
    }
    if pictures:
        path.parent.mkdir(parents=True, exist_ok=True)
        save_picture(contact_sheet(pictures), path)


def _machine() -> str:
    with headless_resources() as resources:
        device = resources.context.device
    named = re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.M | re.I)
    return (
        f"Measured on {len(os.sched_getaffinity(0))} cores of "
        f"{named[1] if named else platform.machine()}, with Python {platform.python_version()} and "
        f"{device.renderer}, {device.version}{', a software driver' if device.software else ''}."
    )
