"""Virtual environments for the peers, whose requirements clash with the project's."""

import os
import subprocess
import sys
from pathlib import Path

from tools.benchmark.results import NotRun

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "es-lighting-benchmark"
REQUIREMENTS = {
    "pi3d": ("pi3d==2.55", "numpy", "pillow"),
    "pyrender": ("pyrender==0.1.45",),
    "pygfx": ("pygfx==0.17.0", "gltflib", "trimesh", "pillow", "imageio"),
}


def python_with(peer: str) -> Path:
    """The interpreter of the peer's environment, which is made if need be."""
    folder, wanted = CACHE / peer, " ".join(REQUIREMENTS[peer])
    python, receipt = folder / "bin" / "python", folder / "made-for"
    if python.exists() and receipt.exists() and receipt.read_text() == wanted:
        return python
    print(f"Installing {peer} in {folder}; this happens once.", file=sys.stderr)
    for command in (
        (sys.executable, "-m", "venv", "--clear", folder),
        (python, "-m", "pip", "install", "-q", "--disable-pip-version-check", *REQUIREMENTS[peer]),
    ):
        if subprocess.run(command, stdout=sys.stderr).returncode:
            raise NotRun(
                f"{peer} could not be installed. It needs python3-venv, and pip able to fetch "
                f"{wanted}."
            )
    receipt.write_text(wanted)
    return python
