"""Why a machine has no usable driver, or only a software one, and what to do about it."""

import os
import sys
from pathlib import Path

INSTALL_ANGLE = 'Run `pip install "es-lighting[angle]"`, or give --angle-dir a folder that has it.'
ANOTHER_DRIVER = (
    "Update the driver, or try another: --driver native or angle, or LIBGL_ALWAYS_SOFTWARE=1."
)
DEVICE_FOLDER = Path("/dev/dri")


def install_driver() -> str:
    if sys.platform in ("win32", "darwin"):
        return f"This system needs ANGLE. {INSTALL_ANGLE}"
    return "On Debian and Raspberry Pi OS: sudo apt install libegl1 libgles2 libgl1-mesa-dri"


def no_device(folder: Path = DEVICE_FOLDER) -> str:
    if denied := _denied(render_nodes(folder)):
        return f"It seems that {denied}."
    return install_driver()


def angle_back_end() -> str:
    if sys.platform in ("win32", "darwin"):
        return "Update the system and its GPU driver."
    return "It needs Vulkan; on Debian and Raspberry Pi OS: sudo apt install mesa-vulkan-drivers"


def software_is_forced() -> bool:
    return os.environ.get("LIBGL_ALWAYS_SOFTWARE", "").lower() in ("1", "true", "y", "yes")


def render_nodes(folder: Path = DEVICE_FOLDER) -> dict[Path, bool]:
    """The kernel's GPU device files, and whether this user may use each."""
    return {node: os.access(node, os.R_OK | os.W_OK) for node in sorted(folder.glob("renderD*"))}


def software_notice(folder: Path = DEVICE_FOLDER) -> str:
    return f"Drawing in software, which is slow: {_why_software(folder)}."


def _why_software(folder: Path) -> str:
    if software_is_forced():
        return "LIBGL_ALWAYS_SOFTWARE is set"
    if sys.platform != "linux":
        return "no GPU driver was found"
    nodes = render_nodes(folder)
    if not nodes:
        return f"there is no GPU in {folder}"
    return _denied(nodes) or "the GPU has no ES 3.0 driver, or this display cannot reach it"


def too_old(renderer: str, version: str) -> str:
    if "MESA_GLES_VERSION_OVERRIDE" in os.environ:
        cure = (
            "Unset MESA_GLES_VERSION_OVERRIDE, which caps it. "
            "On an ES 2.0 GPU, set LIBGL_ALWAYS_SOFTWARE=1 to draw in software."
        )
    elif sys.platform == "linux" and not renderer.startswith("ANGLE"):
        cure = "To draw in software, set LIBGL_ALWAYS_SOFTWARE=1."
    else:
        cure = "Update its driver."
    return f"This GPU ({renderer}) offers {version}, and es-lighting needs 3.0. {cure}"


def _denied(nodes: dict[Path, bool]) -> str | None:
    if not nodes or any(nodes.values()):
        return None
    node = next(iter(nodes))
    return f"you may not use {node}; run `sudo usermod -aG {_group(node)} $USER` and log in again"


def _group(node: Path) -> str:
    try:
        group = node.group()
    except (KeyError, OSError):
        return "render"
    return "render" if group == "root" else group
