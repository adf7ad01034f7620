"""Collada's animation samplers: steps, lines, and Bézier and Hermite splines."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.collada.document import Document
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene import limits

_BISECTIONS = 24


@dataclass(frozen=True, eq=False)
class Curve:
    times: Doubles
    values: Doubles  # (keys, width)
    is_step: Array  # for each key: whether its value holds until the next
    is_spline: Array
    # (2, keys, width, 2): the Bézier control points after each key and before the next.
    controls: Doubles | None = None

    def sample(self, seconds: Doubles) -> Doubles:
        before = (np.searchsorted(self.times, seconds, "right") - 1).clip(0)
        after = np.minimum(before + 1, len(self.times) - 1)
        start, end = self.times[before, None], self.times[after, None]
        t = ((seconds[:, None] - start) / np.where(end > start, end - start, np.inf)).clip(0, 1)
        a, b = self.values[before], self.values[after]
        result: Doubles = a + np.where(self.is_step[before, None], 0, t) * (b - a)
        if self.controls is None:
            return result
        out, into = self.controls[:, before]
        s = np.full(a.shape, 0.5)
        for step in range(2, _BISECTIONS):  # for the parameter at which the curve has that time
            is_early = _bezier(start, out[..., 0], into[..., 0], end, s) < seconds[:, None]
            s += np.where(is_early, 1, -1) / 2**step
        is_curved = self.is_spline[before, None] & (t > 0) & (t < 1)
        return np.where(is_curved, _bezier(a, out[..., 1], into[..., 1], b, s), result)


def read_curve(document: Document, sampler: Element) -> Curve | None:
    """None if its keys cannot be used."""
    sources = document.sources(sampler)
    if not {"INPUT", "OUTPUT"} <= sources.keys():
        return None
    times, outputs = (document.rows(sources[name]).ravel() for name in ("INPUT", "OUTPUT"))
    if not (len(times) and len(outputs)) or len(outputs) % len(times):
        return None
    is_finite = (np.abs(np.append(times, outputs)) < limits.MAGNITUDE).all()
    if not is_finite or (np.diff(times) < 0).any():
        return None
    values = outputs.reshape(len(times), -1)
    kinds = np.resize(document.names(sources.get("INTERPOLATION")) or ["LINEAR"], len(times))
    is_spline = np.isin(kinds, ("BEZIER", "HERMITE"))
    if not np.isin(kinds, ("LINEAR", "STEP", "BEZIER", "HERMITE")).all():
        document.context.note_fallback("its B-splines and cardinal splines are played as lines")
    tangents = [document.rows(sources[k]) for k in ("OUT_TANGENT", "IN_TANGENT") if k in sources]
    sizes = [each.size / values.size for each in tangents]
    if not is_spline.any() or sizes not in ([1, 1], [2, 2]):
        return Curve(times, values, kinds == "STEP", np.zeros(len(times), bool))
    out, into = (each.reshape(*values.shape, -1) for each in tangents)
    controls = _controls(times, values, out, np.roll(into, -1, axis=0), kinds == "HERMITE")
    return Curve(times, values, kinds == "STEP", is_spline, controls)


def _controls(
    times: Doubles, values: Doubles, out: Doubles, into: Doubles, is_hermite: Array
) -> Doubles:
    """Tangents are a time and a value. Old files give only the value, a third of the way along."""
    starts = np.stack(np.broadcast_arrays(times[:, None], values), axis=-1)
    ends = np.roll(starts, -1, axis=0)
    controls = np.stack([(2 * starts + ends) / 3, (starts + 2 * ends) / 3])
    given = slice(-out.shape[-1], None)
    from_slopes = starts[..., given] + out / 3, ends[..., given] - into / 3
    controls[..., given] = np.where(is_hermite[:, None, None], from_slopes, (out, into))
    return controls


def _bezier(a: Doubles, b: Doubles, c: Doubles, d: Doubles, s: Doubles) -> Doubles:
    r = 1 - s
    return np.asarray(r * r * (r * a + 3 * s * b) + s * s * (3 * r * c + s * d))
