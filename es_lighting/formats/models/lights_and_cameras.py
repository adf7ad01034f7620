"""A reader's lights and cameras, made valid as a scene's own. What cannot be is left out.

One with no position stands at its node's origin.
"""

import copy

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.node_tree import unique_names
from es_lighting.formats.models.primitive import Asset
from es_lighting.scene import limits
from es_lighting.scene.checks import check_camera, check_light
from es_lighting.scene.model import ModelCamera, ModelLight
from es_lighting.scene.nodes import ROOT, Nodes
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import if_set


def checked_lights(asset: Asset, context: LoadContext) -> tuple[ModelLight, ...]:
    lights = []
    for node, light in asset.lights:
        try:
            _check_node(asset.nodes, node)
            lights.append(ModelLight(node, check_light(_mended_light(light), 0)))
        except InputError as error:
            context.warn(f"a light is left out{_reason(error)}.")
    return tuple(lights)


def checked_cameras(asset: Asset, context: LoadContext) -> tuple[ModelCamera, ...]:
    cameras = []
    names = unique_names([each.name for each in asset.cameras], "camera")
    for name, (node, _, camera) in zip(names, asset.cameras, strict=True):
        try:
            _check_node(asset.nodes, node)
            check_camera(camera := _mended_camera(camera))
            cameras.append(ModelCamera(node, name, camera))
        except InputError as error:
            context.warn(f"the camera {quoted(name)} is left out{_reason(error)}.")
    return tuple(cameras)


def _mended_light(given: Light) -> Light:
    light = copy.copy(given)
    if light.position is None and light.type != "directional":
        light.position = (0.0, 0.0, 0.0)
    if not _is_length(light.range):  # exporters write 0 for no limit
        light.range = None
    if light.outer_angle is not None:
        light.outer_angle = min(light.outer_angle, 180.0)
        if light.inner_angle is not None:
            light.inner_angle = min(max(light.inner_angle, 0.0), light.outer_angle)
    return light


def _mended_camera(given: Camera) -> Camera:
    """A near or far plane that cannot be used is fitted to the scene, as if none was given."""
    camera, default = copy.copy(given), Camera()
    camera.position = camera.position or (0.0, 0.0, 0.0)
    if not _is_length(camera.near):
        camera.near = default.near
    if not _is_length(camera.far) or camera.far <= (if_set(camera.near) or 0):
        camera.far = default.far
    return camera


def _is_length(value: float | None) -> bool:
    return value is not None and 0 < value <= limits.MAGNITUDE


def _check_node(nodes: Nodes, node: int) -> None:
    is_known = ROOT <= node < len(nodes.names)
    if not (is_known and np.abs(nodes.saved_matrices[node]).max() <= limits.MAGNITUDE):
        raise InputError("node")


def _reason(error: InputError) -> str:
    """Names the key. The rest of the message is about scene files."""
    key = str(error).partition(":")[0].rpartition(".")[2].partition("[")[0]
    key = {"diffuse": "intensity", "lights": "definition", "camera": "definition"}.get(key, key)
    return f", for its {key.replace('_', ' ')} is not valid"
