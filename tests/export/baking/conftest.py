import json
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

import es_lighting as es

TOOLS = Path(__file__).parents[3] / ".venv" / "validator"
VALIDATE = """
const bytes = new Uint8Array(require("fs").readFileSync(process.argv[1]));
require("gltf-validator").validateBytes(bytes).then(it => console.log(JSON.stringify(it.issues)));
"""


class Glb:
    """A baked file, read without the product's reader."""

    def __init__(self, path, result):
        self.path, self.result, data = path, result, path.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        self.json, self._binary = json.loads(data[20 : 20 + length]), data[28 + length :]
        self.primitives = [each for mesh in self.json["meshes"] for each in mesh["primitives"]]

    def view(self, index):
        view = self.json["bufferViews"][index]
        return self._binary[view["byteOffset"] :][: view["byteLength"]]

    def corners(self, name):
        """(triangles, 3, width), of all primitives."""
        return np.concatenate(
            [
                self._array(each["attributes"][name])[self._array(each["indices"]).reshape(-1, 3)]
                for each in self.primitives
            ]
        )

    def _array(self, index):
        accessor = self.json["accessors"][index]
        kind = {5123: "u2", 5125: "u4", 5126: "f4"}[accessor["componentType"]]
        return np.frombuffer(self.view(accessor["bufferView"]), kind).reshape(accessor["count"], -1)


@pytest.fixture
def bake(tmp_path):
    def bake(scene, size=(96, 72), **keys):
        path = tmp_path / "baked.glb"
        return Glb(path, es.bake(scene, path, size, **keys))

    return bake


@pytest.fixture(scope="session")
def validate(tmp_path_factory):
    """The errors and warnings of Khronos's validator."""
    if not TOOLS.is_dir():
        TOOLS.parent.mkdir(exist_ok=True)
        # Beside, and then moved: another process may be installing it too.
        beside = TOOLS.with_name(f"validator-{tmp_path_factory.getbasetemp().name}")
        flags = ["--silent", "--no-save", "--no-package-lock", "--prefix", beside]
        subprocess.run(["npm", "install", *flags, "gltf-validator"], check=True)
        if not TOOLS.is_dir():
            beside.rename(TOOLS)

    def validate(path):
        found = subprocess.check_output(["node", "-e", VALIDATE, path], cwd=TOOLS)
        return [each for each in json.loads(found)["messages"] if each["severity"] < 2]

    return validate
