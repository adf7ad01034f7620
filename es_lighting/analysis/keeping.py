"""A comparison that outlives its context, and can still be saved and shown."""

import base64
import html
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from es_lighting.analysis.measure import results
from es_lighting.analysis.measure.pair import Pair, Study
from es_lighting.analysis.measure.sides import Side
from es_lighting.analysis.report.files import check_report_path, write_report
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.scene.types import Scene


class Comparison(results.Comparison):
    """The figures, and a private copy of the scene from which to draw their pictures again."""

    __slots__ = ("_scene", "_sides")  # so that vars() holds only the figures
    _scene: Scene
    _sides: tuple[Side, Side]

    @classmethod
    def of(cls, study: Study) -> Self:
        kept = cls(**vars(study.result))
        kept._scene, kept._sides = study.scene, (study.pair.left.side, study.pair.right.side)
        return kept

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .png sheet, an .html page or .json; or, of a sweep, a .gif or .webp."""
        path = Path(path)
        check_report_path(path, has_sweep=bool(self.sweeps))
        with self._reopened() as study:
            write_report(study, path, command="")

    def _repr_png_(self) -> bytes:
        from es_lighting.analysis.report.pictures.contact_sheet import contact_sheet

        file = io.BytesIO()
        with self._reopened() as study:
            contact_sheet(study).save(file, "PNG")
        return file.getvalue()

    def _repr_html_(self) -> str:
        """No whole page, whose styles would spill into the notebook's."""
        sheet = base64.b64encode(self._repr_png_()).decode()
        return (
            f'<img src="data:image/png;base64,{sheet}" alt="Both sides and their difference" '
            f'style="max-width: 100%"><p>{html.escape(self.verdict)}</p>'
        )

    @contextmanager
    def _reopened(self) -> Iterator[Study]:
        with headless_resources() as resources:
            yield Study(self, self._scene, Pair(resources, self._sides, self.size))
