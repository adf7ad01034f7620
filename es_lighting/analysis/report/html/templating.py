"""Fills in a package's `page.html`, in the theme's colours. Whatever it is given stays text."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from es_lighting.analysis import theme
from es_lighting.analysis.measure.difference import HEAT_TICKS, heat_colors
from es_lighting.analysis.report.text.formatting import heat_labels

_COLORS = ("BACKDROP", "PANEL", "LINE", "TEXT", "MUTED", "LEFT", "RIGHT")


def filled(package: str, filters: dict[str, Any] | None = None, /, **values: object) -> str:
    templates = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= filters or {}
    return templates.get_template("page.html").render(
        theme_variables=_theme_variables(),
        heat_labels=heat_labels(),
        **values,
    )


def _theme_variables() -> str:
    """As CSS declarations."""
    ramp = ", ".join(map(_hex, heat_colors()[list(HEAT_TICKS)].tolist()))
    colors = [f"--{name.lower()}: {_hex(getattr(theme, name))};" for name in _COLORS]
    return " ".join([*colors, f"--heat: linear-gradient(to right, {ramp});"])


def _hex(color: theme.Rgb8) -> str:
    return f"#{bytes(color).hex()}"
