"""The result of `es.compare`, which can be saved and shown after its GL context has closed."""

import base64
import html
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from es_lighting.analysis.measure import results
from es_lighting.analysis.measure.pair import ComparisonRun, RendererPair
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
    def of(cls, run: ComparisonRun) -> Self:
        result = cls(**vars(run.result))
        result._scene, result._sides = run.scene, (run.pair.left.side, run.pair.right.side)
        return result

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .png sheet, an .html page or .json; or, of a sweep, a .gif or .webp."""
        path = Path(path)
        check_report_path(path, has_sweep=bool(results.all_sweeps(self)))
        with self._reopened() as run:
            write_report(run, path, command="")

    def _repr_png_(self) -> bytes:
        from es_lighting.analysis.report.pictures.contact_sheet import contact_sheet

        file = io.BytesIO()
        with self._reopened() as run:
            contact_sheet(run).save(file, "PNG")
        return file.getvalue()

    def _repr_html_(self) -> str:
        """A picture and the verdict. The whole page's styles would leak into the notebook."""
        sheet = base64.b64encode(self._repr_png_()).decode()
        return (
            f'<img src="data:image/png;base64,{sheet}" alt="Both sides and their difference" '
            f'style="max-width: 100%"><p>{html.escape(self.verdict)}</p>'
        )

    @contextmanager
    def _reopened(self) -> Iterator[ComparisonRun]:
        with headless_resources() as resources:
            yield ComparisonRun(self, self._scene, RendererPair(resources, self._sides, self.size))
