"""Captions for the gallery's scenes whose own ask for something that only the window can do."""

import tomllib

from es_lighting.formats.scenes.gallery import gallery_file

_ON_THE_PAGE = {
    "flashlight": "Orbit and aim: the beam follows the camera, and fades out between 12.5° and "
    "17.5°.",
    "model": "A teapot from an OBJ file, with its own materials. Switch Wireframe on to see its "
    "triangles.",
    "room": "Light that has bounced off the walls carries their colours. It is per vertex on both "
    "sides.",
}


def page_caption(description: str) -> str:
    """It goes by the text, so it also serves a copy of a gallery scene."""
    for name, caption in _ON_THE_PAGE.items():
        if description == tomllib.loads(gallery_file(name).read_text("utf-8"))["description"]:
            return caption
    return description
