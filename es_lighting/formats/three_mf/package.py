"""The zip that a 3MF file is, and the resources in its model parts."""

from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from es_lighting.formats.models.archive import opened, unpacking
from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.xml_tree import parse_xml
from es_lighting.formats.paths import fold_name

_TABLES = {
    "vertices": ("x", "y", "z"),
    "triangles": ("v1", "v2", "v3", "pid", "p1", "p2", "p3"),
    "texture2dgroup": ("u", "v"),
}


class Resource(NamedTuple):
    part: str  # ids count within one part
    element: Element


class Package:
    def __init__(self, data: bytes, context: LoadContext) -> None:
        self.context = context
        self._archive = opened(data, context)
        self._members = {_key(each.filename): each for each in self._archive.infolist()}
        self._models: dict[str, Element] = {}
        self._resources: dict[str, dict[str, Element]] = {}

    @cached_property
    def root_part(self) -> str:
        links = self.read("_rels/.rels")
        for link in parse_xml(links, self.context).iter("Relationship") if links else ():
            if link.get("Type", "").endswith("/3dmodel"):
                return link.get("Target", "")
        return "/3D/3dmodel.model"

    def read(self, part: str) -> bytes | None:
        if (member := self._members.get(_key(part))) is None:
            return None
        with unpacking(self.context), self._archive.open(member) as stream:
            return stream.read(member.file_size)

    def model(self, part: str) -> Element:
        if (key := _key(part)) not in self._models:
            if (data := self.read(part)) is None:
                raise self.context.error(f"its part {quoted(part)} is missing")
            self._models[key] = model = parse_xml(data, self.context, _TABLES)
            resources = model.iterfind("resources/*")
            self._resources[key] = {_id(each.get("id", "")): each for each in resources}
        return self._models[key]

    def resource(self, part: str, number: str) -> Resource | None:
        self.model(part)
        found = self._resources[_key(part)].get(_id(number))
        return None if found is None else Resource(part, found)


def _key(part: str) -> str:
    return fold_name(unquote(part).replace("\\", "/").removeprefix("./").lstrip("/"))


def _id(number: str) -> str:
    return number.strip().lstrip("+0")
