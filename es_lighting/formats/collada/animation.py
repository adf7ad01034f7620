"""Collada animates any number in a node's transforms. Clips are made by sampling the product."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.collada.curves import Curve, read_curve
from es_lighting.formats.collada.document import Document
from es_lighting.formats.collada.transforms import SIZES
from es_lighting.formats.collada.tree import Tree
from es_lighting.formats.models.context import quoted
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.animation import Channel, Clip
from es_lighting.scene.transforms import decompose

_TARGET = re.compile(r"(.*?)(?:\.(X|Y|Z|ANGLE)|\((\d{1,4})\)(?:\((\d)\))?)?", re.DOTALL)
_MEMBERS = {"X": 0, "Y": 1, "Z": 2, "ANGLE": 3}
_SAMPLES_A_SECOND = 30
_DEGREES_A_SAMPLE = 15
_MAX_SAMPLES_A_KEY = 256
_MAX_KEYS = 4_000_000  # in all clips
_KEYS_A_TRACK = 64  # what a track counts for by itself
_STEP_SECONDS = 1e-5


class _Track(NamedTuple):
    owner: Element  # a node, or the source of a morph's weights
    element: Element  # one of the node's transforms, or that source again
    columns: slice  # of the element's numbers
    curve: Curve


class Animations:
    def __init__(self, document: Document, tree: Tree, morphs: dict[Element, list[int]]) -> None:
        self._document, self._tree, self._morphs = document, tree, morphs
        self._weights = {e.get("id"): source for source in morphs for e in source.iter()}
        self._track = cache(self._read_track)
        self._curve = cache(lambda sampler: read_curve(document, sampler))
        self._key_count = 0

    def clips(self) -> list[Clip]:
        """A file that lists no clips has one, of all its animations."""
        document, clips = self._document, []
        for clip in document.root.iterfind("library_animation_clips/animation_clip"):
            urls = (each.get("url") for each in clip.iterfind("instance_animation"))
            animations = [e for url in urls if (e := document.follow("animation", url)) is not None]
            start, end = document.number(clip, "start", 0), document.number(clip, "end", np.inf)
            channels = self._channels(animations, start, end if end > start else np.inf)
            clips.append(Clip(clip.get("name") or clip.get("id", ""), channels))
        if not clips:
            clips = [
                Clip("", self._channels(document.root.findall("library_animations"), 0, np.inf))
            ]
        return [clip for clip in clips if clip.channels]

    def _channels(self, animations: list[Element], start: float, end: float) -> tuple[Channel, ...]:
        by_owner: dict[Element, list[_Track]] = {}
        for channel in (each for animation in animations for each in animation.iter("channel")):
            self._spend(_KEYS_A_TRACK)
            if track := self._track(channel):
                by_owner.setdefault(track.owner, []).append(track)
        return tuple(c for tracks in by_owner.values() for c in self._baked(tracks, start, end))

    def _baked(self, tracks: list[_Track], start: float, end: float) -> Iterator[Channel]:
        owner, times = tracks[0].owner, self._times(tracks, start, end)
        nodes = self._morphs.get(owner) or self._tree.copies[owner]
        self._spend(len(times) * (len(nodes) + len(tracks) // 16))
        animated: dict[Element, Doubles] = {}
        for _, element, columns, curve in tracks:
            if element not in animated:
                animated[element] = np.tile(self._saved(element), (len(times), 1))
            animated[element][:, columns] = curve.sample(times)
        if owner in self._morphs:
            yield from (Channel(node, "weights", times - start, animated[owner]) for node in nodes)
            return
        matrices = np.nan_to_num(self._tree.local_matrices(owner, animated))
        translations, rotations, scales, _ = decompose(matrices.clip(-1e30, 1e30))
        for node in nodes:
            yield Channel(node, "translation", times - start, translations)
            yield Channel(node, "rotation", times - start, rotations)
            yield Channel(node, "scale", times - start, scales)

    def _times(self, tracks: list[_Track], start: float, end: float) -> Doubles:
        """The keys, and more wherever a straight line between two would be wrong."""
        times = [np.array([start, end])]
        for _, element, _, curve in tracks:
            spans = np.diff(curve.times)
            counts = np.where(curve.is_spline[:-1], spans * _SAMPLES_A_SECOND, 1)
            if element.tag == "rotate":
                turns = np.abs(np.diff(curve.values[:, -1])) * ~curve.is_step[:-1]
                counts = np.maximum(counts, turns / _DEGREES_A_SAMPLE)
            counts = np.ceil(counts).clip(1, _MAX_SAMPLES_A_KEY).astype(np.intp)
            self._spend(int(counts.sum()) // 16)
            places = np.append(0, np.cumsum(counts))
            times.append(np.interp(np.arange(places[-1] + 1), places, curve.times))
            times.append(curve.times[1:][curve.is_step[:-1]] - _STEP_SECONDS)
        joined = np.concatenate(times)
        return np.unique(joined[np.isfinite(joined)].clip(start, end))

    def _read_track(self, channel: Element) -> _Track | None:
        document, target = self._document, channel.get("target", "")
        parts = _TARGET.fullmatch(target)
        assert parts
        # Exporters write an entry of a matrix as (column)(row), and of any other list as (column).
        path, member, column, row = parts.groups()
        owner, element = self._find(path)
        if owner is None or element is None:
            document.context.skipped.add("animation of anything but transforms and morphs")
            return None
        sampler = document.follow("sampler", channel.get("source"))
        curve = None if sampler is None else self._curve(sampler)
        first = _MEMBERS[member] if member else int(column or 0) + 4 * int(row or 0)
        if curve and element.tag == "rotate" and curve.values.shape[1] == 1 and path == target:
            first = _MEMBERS["ANGLE"]
        if curve is None or first + curve.values.shape[1] > len(self._saved(element)):
            document.context.warn(f"the animation of {quoted(target)} is damaged, and not played.")
            return None
        return _Track(owner, element, slice(first, first + curve.values.shape[1]), curve)

    def _find(self, path: str) -> tuple[Element | None, Element | None]:
        first, *sids = path.split("/")
        if (weights := self._weights.get(first)) is not None:
            return weights, weights
        node = self._document.find("node", first)
        for sid in sids[:-1]:
            below = () if node is None else node.iter("node")
            node = next((each for each in below if each.get("sid") == sid), None)
        if node is None or node not in self._tree.copies or not sids:
            return None, None
        return node, next((e for e in node if e.tag in SIZES and e.get("sid") == sids[-1]), None)

    def _saved(self, element: Element) -> Doubles:
        if element in self._morphs:
            return self._document.rows(element).ravel()
        return self._document.exactly(SIZES[element.tag], element)

    def _spend(self, keys: int) -> None:
        self._key_count += keys
        if self._key_count > _MAX_KEYS:
            raise self._document.context.error(
                f"its clips need over {_MAX_KEYS:,} keys", "Export fewer or shorter clips."
            )
