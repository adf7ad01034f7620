"""Writing a comparison to a file, in the form that its extension names."""

from pathlib import Path

from es_lighting.analysis.measure.pair import ComparisonRun
from es_lighting.analysis.measure.results import as_json
from es_lighting.analysis.report.pictures.saving import save_picture
from es_lighting.errors import InputError
from es_lighting.files import check_writable, write_atomically

_ANIMATIONS = {".gif": "GIF", ".webp": "WEBP"}
SUFFIXES = (".png", ".html", ".json", *_ANIMATIONS)


def check_report_path(path: Path, *, has_sweep: bool) -> None:
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: end the name in one of {', '.join(SUFFIXES)}.")
    if suffix in _ANIMATIONS and not has_sweep:
        raise InputError(
            f"{path}: an animation shows a sweep or a model's clips. Add --sweep light, view or "
            "detail, or write a .png."
        )
    check_writable(path)


def write_report(run: ComparisonRun, path: Path, command: str) -> None:
    from es_lighting.analysis.report.html import page
    from es_lighting.analysis.report.pictures import animations, contact_sheet

    suffix = path.suffix.lower()
    if suffix == ".png":
        save_picture(contact_sheet.contact_sheet(run), path)
    elif suffix in _ANIMATIONS:
        write_atomically(path, animations.animation(run, _ANIMATIONS[suffix]))
    else:
        text = page.page(run, command) if suffix == ".html" else as_json(run.result) + "\n"
        write_atomically(path, text.encode(errors="replace"))
