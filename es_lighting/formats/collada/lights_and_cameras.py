"""The lights and cameras of Collada's nodes. Both face along -Z."""

import math
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from es_lighting.formats.collada.document import Document
from es_lighting.formats.collada.tree import Tree
from es_lighting.formats.models import phong
from es_lighting.scene.model import ModelCamera, ModelLight
from es_lighting.scene.types import Camera, Light

_FORWARD = (0.0, 0.0, -1.0)
_ATTENUATION = ("constant", "linear", "quadratic")


def read_lights(document: Document, tree: Tree) -> list[ModelLight]:
    found = [
        (node, source, kind)
        for node, source in _instances(document, tree, "light")
        for kind in source.findall("technique_common/*")[:1] or [source]
    ]
    known = [each for each in found if each[2].tag in ("ambient", "directional", "point", "spot")]
    if all(kind.tag == "ambient" for _, _, kind in known):
        known = []  # alone it would replace the default lights, and show no shape
    if len(known) < len(found):
        document.context.skipped.add("ambient or non-standard lights")
    return [ModelLight(node, _light(document, source, kind)) for node, source, kind in known]


def read_cameras(document: Document, tree: Tree) -> list[ModelCamera]:
    cameras = []
    for node, source in _instances(document, tree, "camera"):
        if (lens := source.find("optics/technique_common/*")) is None:
            document.context.skipped.add("non-standard cameras")
            continue
        near, far = (document.value(lens, key, 0) * document.metres for key in ("znear", "zfar"))
        camera = Camera(target=_FORWARD, near=near, far=far)
        aspect = document.value(lens, "aspect_ratio", 1) or 1
        if lens.tag == "orthographic":
            half = document.value(lens, "ymag", 0) or document.value(lens, "xmag", 1) / aspect
            camera.ortho_height = 2 * abs(half) * document.metres
        else:
            width = math.tan(math.radians(min(abs(document.value(lens, "xfov", 45)), 180)) / 2)
            camera.fov = document.value(lens, "yfov", 2 * math.degrees(math.atan(width / aspect)))
        name = source.get("name") or tree.elements[node].get("name") or source.get("id", "")
        cameras.append(ModelCamera(node, name, camera))
    return cameras


def _instances(document: Document, tree: Tree, tag: str) -> Iterator[tuple[int, Element]]:
    for element, nodes in tree.copies.items():
        for instance in element.iterfind(f"instance_{tag}"):
            if (source := document.follow(tag, instance.get("url"))) is not None:
                yield from ((node, source) for node in nodes)


def _light(document: Document, source: Element, kind: Element) -> Light:
    def extra(name: str, default: float) -> float:
        return document.value(source, f".//technique/{name}", default)

    color = phong.color([*document.floats(kind.find("color")), 1, 1, 1][:3])
    level = extra("intensity", extra("multiplier", 1))  # from Maya and 3ds Max
    light = Light(type="directional", color=color, diffuse=level, specular=level)
    if kind.tag != "point":
        light.direction = _FORWARD
    if kind.tag == "ambient":
        light.ambient, light.diffuse, light.specular = level, 0, 0
    if kind.tag in ("ambient", "directional"):
        return light
    kc, kl, kq = (document.value(kind, f"{t}_attenuation", t == "constant") for t in _ATTENUATION)
    light.type = "point"
    if kc or kl or kq:
        light.attenuation = kc, kl / document.metres, kq / document.metres / document.metres
    if kind.tag == "spot":
        light.type, light.exponent = "spot", document.value(kind, "falloff_exponent", 0)
        light.outer_angle = document.value(kind, "falloff_angle", 180) / 2
    return light
