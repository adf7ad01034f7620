"""The materials of Collada's common profile, with the extras that exporters agree on."""

import math
import re
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from es_lighting.formats.collada.document import Document
from es_lighting.formats.models import phong
from es_lighting.formats.models.bump_maps import GLOSS_MAPS_IGNORED
from es_lighting.formats.models.context import quoted
from es_lighting.formats.models.texture_slots import SlottedMaterial, Texture, phong_material
from es_lighting.formats.models.uv_transforms import as_transform
from es_lighting.scene.picture import Picture, TextureInfo
from es_lighting.scene.srgb import LUMINANCE
from es_lighting.scene.values import Vec3, Wrap

_SHADERS = ("phong", "blinn", "lambert", "constant")
_SLOTS = {
    "diffuse": "diffuse_map",
    "specular": "specular_map",
    "emission": "emission_map",
    "bump": "bump",
    "transparent": "opacity",
}
_WRAPS: dict[str, Wrap] = {"MIRROR": "mirror", "CLAMP": "clamp", "BORDER": "clamp"}


def read_material(document: Document, material: Element) -> SlottedMaterial | None:
    instance = material.find("instance_effect")
    effect = None if instance is None else document.follow("effect", instance.get("url"))
    if effect is None:
        return None
    shaders = (e for e in effect.iterfind("profile_COMMON/technique/*") if e.tag in _SHADERS)
    if (shader := next(shaders, None)) is None:
        document.context.note_fallback("materials that have only their own shaders are plain")
        return None
    return _Effect(document, material, effect, shader).read()


def is_double_sided(element: Element) -> bool:
    flags = element.iterfind(".//extra/technique/double_sided")
    return any((each.text or "").strip().lower() in ("1", "true") for each in flags)


class _Effect:
    def __init__(
        self, document: Document, material: Element, effect: Element, shader: Element
    ) -> None:
        self._document, self._context = document, document.context
        self._name = material.get("name") or material.get("id", "")
        self._effect, self._shader = effect, shader
        self._params = {each.get("sid"): each for each in effect.iter("newparam")}
        self._params |= {each.get("ref"): each for each in material.iter("setparam")}

    def read(self) -> SlottedMaterial:
        kind = self._shader.tag
        material = phong_material(
            self._color("diffuse", 1 if self._has_texture("diffuse") else 0.6),
            self._color("specular", 0.4 if self._has_texture("specular") else 0),
            self._values("shininess", [10])[0] if kind in ("phong", "blinn") else 0,
            self._color("emission", 0),
            self._opacity(),
        )
        material.double_sided = is_double_sided(self._effect)
        textures = {
            slot: self._texture(found)
            for term, slot in _SLOTS.items()
            if (found := self._effect.find(f".//{term}/texture")) is not None
        }
        if kind == "constant":  # its emission is all that it shows
            material.unlit, material.diffuse = True, self._color("emission", 1)
            material.emission = 0.0
            if "emission_map" in textures:
                textures["diffuse_map"] = textures.pop("emission_map")
        if self._has_texture("shininess"):
            self._context.note_fallback(GLOSS_MAPS_IGNORED)
        self._context.skipped.update(
            f"{term} maps" for term in ("ambient", "reflective") if self._has_own_texture(term)
        )
        return SlottedMaterial(self._name, material, textures)

    def _has_texture(self, term: str) -> bool:
        return self._shader.find(f"{term}/texture") is not None

    def _has_own_texture(self, term: str) -> bool:
        """Exporters repeat the diffuse map as the ambient one, which is how it is drawn anyway."""
        own, diffuse = (self._shader.find(f"{each}/texture") for each in (term, "diffuse"))
        return own is not None and (diffuse is None or own.attrib != diffuse.attrib)

    def _values(self, term: str, default: list[float]) -> list[float]:
        """Those that are not given come from the default."""
        holder = self._shader.find(term)
        if holder is not None and (param := holder.find("param")) is not None:
            holder = self._params.get(param.get("ref"))
        values = (e for e in ([] if holder is None else holder) if re.match("color|float", e.tag))
        given: list[float] = self._document.floats(next(values, None)).tolist()
        return [*given, *default[len(given) :]]

    def _color(self, term: str, default: float) -> Vec3:
        return phong.color(self._values(term, [default] * 3)[:3])

    def _opacity(self) -> float:
        transparent = self._shader.find("transparent")
        if transparent is None:  # exporters write `transparency` alone in either sense
            return 1.0
        mode, factor = transparent.get("opaque", "A_ONE"), self._values("transparency", [1])[0]
        if self._has_texture("transparent"):
            return factor if mode.endswith("ONE") else 1.0
        *rgb, alpha = self._values("transparent", [0, 0, 0, 1])[:4]
        level = factor * (float(np.dot(rgb, LUMINANCE)) if mode.startswith("RGB") else alpha)
        return 1 - level if mode.endswith("ZERO") else level

    def _texture(self, texture: Element) -> Texture:
        """By way of a sampler and a surface; some exporters name the image at once."""
        name = texture.get("texture", "")
        sampler = self._params.get(name, texture)
        if (instance := sampler.find("*/instance_image")) is not None:
            name = instance.get("url", "")
        elif surface := (sampler.findtext("*/source") or "").strip():
            name = self._params.get(surface, texture).findtext("surface/init_from") or surface
        image = self._document.follow("image", name)
        picture = None if image is None else self._picture(image)
        picture = picture and replace(picture, info=self._info(sampler, texture))
        return Texture(picture, texture.get("texcoord", ""))

    def _picture(self, image: Element) -> Picture | None:
        name = quoted(image.get("id", ""))
        if digits := image.findtext("data") or image.findtext("init_from/hex"):
            try:
                data = bytes.fromhex("".join(digits.split()))
            except ValueError:
                self._context.warn(f"drawn without the texture {name}, which is damaged.")
                return None
            return self._context.usable(Picture(f"{self._context.path.name}, {name}", data, False))
        file = (image.findtext("init_from/ref") or image.findtext("init_from") or "").strip()
        return self._context.texture(re.sub(r"(?i)^file:(//)?(/(?=[a-z]:))?", "", file))

    def _info(self, sampler: Element, texture: Element) -> TextureInfo:
        def extra(name: str, default: float) -> float:
            return self._document.value(texture, f"extra/technique/{name}", default)

        def wrap(axis: str, maya_axis: str) -> Wrap:
            if not extra(f"wrap{maya_axis}", 1):
                return "clamp"
            mode = (sampler.findtext(f"*/wrap_{axis}") or "").strip()
            return "mirror" if extra(f"mirror{maya_axis}", 0) else _WRAPS.get(mode, "repeat")

        # Maya turns about the middle of the picture, after it has repeated and offset.
        angle = math.radians(np.nan_to_num(extra("rotateUV", 0)))
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        scale, offset = (
            [extra(k + axis, v) for axis in "UV"] for k, v in (("repeat", 1), ("offset", 0))
        )
        matrix = np.column_stack([turn * scale, turn @ (np.array(offset) - 0.5) + 0.5])
        is_nearest = (sampler.findtext("*/magfilter") or "").strip() == "NEAREST"
        return TextureInfo(
            (wrap("s", "U"), wrap("t", "V")),
            "nearest" if is_nearest else "smooth",
            transform=as_transform(matrix),
        )
