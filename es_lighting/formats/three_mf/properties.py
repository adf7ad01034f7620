"""Property groups: the materials, colours and textures that triangles name by `pid`."""

import re
from collections.abc import Iterator
from functools import cache
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.models import phong
from es_lighting.formats.models.context import quoted
from es_lighting.formats.models.primitive import Appearance
from es_lighting.formats.models.xml_tree import Table, numbers_in
from es_lighting.formats.three_mf.layers import Layer, flatten
from es_lighting.formats.three_mf.package import Package, Resource
from es_lighting.meshes.arrays import Array
from es_lighting.scene.picture import Picture, TextureInfo
from es_lighting.scene.types import Material
from es_lighting.scene.values import Wrap

_MATERIALS = ("basematerials", "compositematerials")
_GROUPS = (*_MATERIALS, "colorgroup", "texture2dgroup", "multiproperties")
_WRAPS: dict[str | None, Wrap] = {"mirror": "mirror", "clamp": "clamp", "none": "clamp"}
_MAX_LAYERS = 8
_MAX_BACKGROUNDS = 16  # under one texture; each may cost a copy of it
_SPECULAR = 0.2


class Properties:
    def __init__(self, package: Package) -> None:
        self._package, self._context = package, package.context
        self._plain = Appearance()
        self._rows = cache(self._read_rows)
        self._picture = cache(self._read_picture)
        self._material = cache(self._read_material)
        self._textured = cache(_textured)

    def of_triangles(
        self, owner: Resource, faces: Table
    ) -> tuple[tuple[Appearance, ...], Array, dict[str, Array]]:
        """The appearances, which of them each triangle has, and the corners' colours and UVs."""
        pids, indices = self._references(owner.element, faces)
        appearances: dict[Appearance, int] = {}
        chosen = np.zeros(len(pids), np.int32)
        by_corner: dict[str, Array] = {}
        for pid, triangles in _grouped(pids):
            group = None if pid < 0 else self._group(owner.part, str(pid))
            for places, appearance, data in self._surfaces(group, indices[triangles]):
                chosen[triangles[places]] = appearances.setdefault(appearance, len(appearances))
                for name, rows in data.items():
                    if name not in by_corner:
                        by_corner[name] = np.ones((len(pids), *rows.shape[1:]), np.float32)
                    by_corner[name][triangles[places]] = rows
        flat = {name: rows.reshape(3 * len(pids), -1) for name, rows in by_corner.items()}
        return tuple(appearances), chosen, flat

    def _references(self, owner: Element, faces: Table) -> tuple[Array, Array]:
        """Each triangle's group, or -1, and the places of its corners in that group."""
        given = faces.columns("pid", "p1", "p2", "p3")
        pid, index = self._number(owner, "pid", -1), self._number(owner, "pindex", 0)
        given[np.isnan(given[:, 1])] = pid, index, index, index
        given[np.isnan(given[:, 0]), 0] = pid
        given = np.where(np.isnan(given), given[:, 1:2], given)
        whole = np.nan_to_num(given, nan=-1).clip(-1, 2**31).astype(np.int64)
        return whole[:, 0], whole[:, 1:]

    def _surfaces(
        self, group: Resource | None, indices: Array
    ) -> Iterator[tuple[Array, Appearance, dict[str, Array]]]:
        everything = np.arange(len(indices))
        layers = self._layers(group, indices) if group else []
        if not layers:
            yield everything, self._plain, {}
            return
        first, first_indices, _ = layers[0]
        is_material = first.element.tag in _MATERIALS
        if is_material and len(layers) == 1:  # materials have no gradients
            for index, places in _grouped(first_indices[:, 0]):
                yield places, self._material(first, index), {}
            return
        if any("displaypropertiesid" in each[0].element.attrib for each in layers):
            self._context.skipped.add("display properties")
        parts = [everything]
        if len(layers) > 1 and first.element.tag != "texture2dgroup":
            backgrounds = [places for _, places in _grouped(first_indices[:, 0])]
            parts = backgrounds if len(backgrounds) <= _MAX_BACKGROUNDS else parts
        for places in parts:
            stack = [(self._layer(each, own[places]), method) for each, own, method in layers]
            layer = flatten(stack, self._context, is_on_material=is_material)
            data = {} if (layer.colors[..., :3] == 1).all() else {"colors": layer.colors[..., :3]}
            if layer.picture and layer.uvs is not None:
                yield places, self._textured(layer.picture), data | {"uvs": layer.uvs}
            else:
                yield places, self._plain, data

    def _layers(self, group: Resource, indices: Array) -> list[tuple[Resource, Array, str]]:
        """From the bottom up: each group, the corners' places in it, and how it is blended."""
        self._check(group, indices)
        if group.element.tag != "multiproperties":
            return [(group, indices, "mix")]
        pids = group.element.get("pids", "").split()
        if len(pids) > _MAX_LAYERS:
            raise self._context.error(f"a multi-property has over {_MAX_LAYERS} layers")
        methods = ["mix", *group.element.get("blendmethods", "").split(), *["mix"] * len(pids)]
        layers = []
        for at, pid in enumerate(pids):
            if inner := self._group(group.part, pid):
                if inner.element.tag == "multiproperties":
                    raise self._context.error("one multi-property is a layer of another")
                self._check(inner, places := self._rows(group)[indices, at])
                layers.append((inner, places.astype(np.int64), methods[at]))
        return layers

    def _layer(self, group: Resource, indices: Array) -> Layer:
        if group.element.tag != "texture2dgroup":
            is_material = group.element.tag in _MATERIALS
            return Layer(self._rows(group)[indices[:, [0, 0, 0]] if is_material else indices])
        white = np.ones((len(indices), 3, 4), np.float32)
        picture = self._picture(group.part, group.element.get("texid", ""))
        return Layer(white, picture, self._rows(group)[indices]) if picture else Layer(white)

    def _group(self, part: str, pid: str) -> Resource | None:
        found = self._package.resource(part, pid)
        if found and found.element.tag in _GROUPS:
            return found
        self._context.warn(f"it has no property group {quoted(pid)}, so those faces are plain.")
        return None

    def _check(self, group: Resource, indices: Array) -> None:
        count = len(self._rows(group))
        if not ((indices >= 0) & (indices < count)).all():
            name = quoted(group.element.get("id", ""))
            raise self._context.error(f"an index is outside property group {name}, of {count:,}")

    def _read_rows(self, group: Resource) -> Array:
        """A row for each entry: its UV, its places in the layers, or its RGBA."""
        element = group.element
        if isinstance(element, Table):
            return element.columns("u", "v")
        if element.tag == "multiproperties":
            return self._lists(
                element, "pindices", len(element.get("pids", "").split()[:_MAX_LAYERS])
            )
        if element.tag == "compositematerials":
            return self._composites(group)
        colors = [self._color(each.get("color") or each.get("displaycolor")) for each in element]
        return np.frombuffer(b"".join(colors), np.uint8).reshape(-1, 4) / 255

    def _lists(self, element: Element, key: str, width: int) -> Array:
        """The list in that attribute of each child, cut or filled with zeros to the width."""
        words = [[*each.get(key, "").split(), *"0" * width][:width] for each in element]
        values = numbers_in(" ".join(" ".join(row) for row in words), self._context)
        return values.reshape(len(words), width)

    def _composites(self, group: Resource) -> Array:
        bases = self._group(group.part, group.element.get("matid", ""))
        indices = numbers_in(group.element.get("matindices"), self._context)
        if not bases or bases.element.tag != "basematerials" or not 0 < len(indices) <= 64:
            raise self._context.error("a composite material must mix from 1 to 64 base materials")
        self._check(bases, indices)
        shares = self._lists(group.element, "values", len(indices)).clip(0, 1)
        shares[~shares.any(axis=1)] = 1
        colors = self._rows(bases)[indices.astype(np.int64)]
        return np.asarray(shares / shares.sum(axis=1, keepdims=True) @ colors)

    def _color(self, text: str | None) -> bytes:
        if digits := re.fullmatch(r"\s*#?((?:[\da-fA-F]{2}){3,4})\s*", text or "#FFFFFF", re.ASCII):
            return bytes.fromhex(digits[1]).ljust(4, b"\xff")
        self._context.warn(f"{quoted(text or '')} is not a colour, so white is used.")
        return b"\xff" * 4

    def _read_material(self, group: Resource, index: int) -> Appearance:
        entry, (*rgb, alpha) = group.element[index], self._rows(group)[index]
        material = Material(diffuse=phong.color(rgb), specular=_SPECULAR, emission=0.0)
        # Saved scenes call its material by this name.
        name = f"id{group.element.get('id')}_{entry.get('name') or f'basemat_{index}'}"
        appearance = Appearance(material, name=name)
        if number := entry.get("displaypropertiesid") or group.element.get("displaypropertiesid"):
            shown = self._package.resource(group.part, number)
            if shown and (entries := shown.element.findall("pbmetallic")):
                own = entries[min(index, len(entries) - 1)]
                metallic, roughness = (
                    phong.fraction(self._number(own, key, default))
                    for key, default in (("metallicness", 0), ("roughness", 1))
                )
                appearance.material = phong.from_metal_roughness(rgb, metallic, roughness)
                material.specular, material.metallic, material.roughness = None, metallic, roughness
                appearance.ggx = material, {}
            else:
                self._context.skipped.add("display properties")
        material.opacity = appearance.material.opacity = phong.fraction(alpha) or 1.0
        return appearance

    def _read_picture(self, part: str, number: str) -> Picture | None:
        found = self._package.resource(part, number)
        keys = found.element.attrib if found else {}
        if (data := self._package.read(path := keys.get("path", number))) is None:
            self._context.warn(f"the texture {quoted(path)} is missing from the file.")
            return None
        u, v = (_WRAPS.get(keys.get(f"tilestyle{axis}"), "repeat") for axis in "uv")
        info = TextureInfo((u, v), "nearest" if keys.get("filter") == "nearest" else "smooth")
        name = f"{self._context.path.name}, {quoted(path)}"
        return self._context.usable(Picture(name, data, False, info))

    def _number(self, element: Element, key: str, default: float) -> float:
        return float(next(iter(numbers_in(element.get(key), self._context)), default))


def _textured(picture: Picture) -> Appearance:
    return Appearance(Material(specular=_SPECULAR, emission=0.0), {"diffuse_map": picture})


def _grouped(keys: Array) -> Iterator[tuple[int, Array]]:
    """Each value, with the places that have it."""
    order = np.argsort(keys, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        yield int(keys[places[0]]), places
