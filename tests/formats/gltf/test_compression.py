import subprocess
import sys

import numpy as np
import pytest

from es_lighting.errors import InputError
from tests.formats.gltf.building import pack_with_draco, pack_with_meshopt
from tests.formats.samples import is_square, mesh_of


@pytest.mark.parametrize("options", [{}, {"preserve_order": True}, {"create_metadata": True}])
def test_draco_is_unpacked(gltf, model, options, caplog):
    pack_with_draco(gltf, **options)
    mesh = mesh_of(model())
    assert is_square(model())
    np.testing.assert_allclose(mesh.colors, mesh.positions * (1, 0, 0) + (0, 0.2, 0), atol=1e-6)
    assert not caplog.text


@pytest.mark.parametrize("name", ["EXT_meshopt_compression", "KHR_meshopt_compression"])
def test_meshopt_is_unpacked(gltf, model, name, caplog):
    pack_with_meshopt(gltf, name)
    assert is_square(model())
    np.testing.assert_allclose(mesh_of(model()).normals, [(0.6, 0, 0.8)] * 4, atol=1e-3)
    assert not caplog.text


@pytest.mark.parametrize("header", [b"\0\0\0", b"\1\0\0\0\4"], ids=["sequential", "edgebreaker"])
def test_draco_counts_against_the_limit_before_it_is_unpacked(gltf, model, header):
    many = b"\x80\x80\x80\x40\4"
    pack_with_draco(gltf)["bufferView"] = gltf.view(b"DRACO\2\2\1" + header + many)
    with pytest.raises(InputError, match="134,217,728 triangles, over the limit"):
        model()


def test_meshopt_counts_against_the_limit_before_it_is_unpacked(gltf, model):
    pack_with_meshopt(gltf)[1]["count"] = 3 * 2**30
    with pytest.raises(InputError, match=r"unpacks to at least 6,144 MB, over the limit"):
        model()


@pytest.mark.parametrize(
    ("pack", "name"), [(pack_with_draco, "Draco"), (pack_with_meshopt, "meshopt")]
)
def test_damaged_data_is_named(gltf, model, pack, name):
    pack(gltf)
    gltf.data = (
        gltf.data[:-40] + bytes([255] * 40)
        if name == "meshopt"
        else gltf.data.replace(b"DRACO\2", b"DRACO\7")
    )
    with pytest.raises(InputError, match=f"the {name} data of buffer view . is damaged"):
        model()


def test_a_plain_file_imports_neither_library(gltf, write):
    code = (
        "import pathlib, sys, es_lighting.formats.models as m\n"
        "m.load_model(pathlib.Path(sys.argv[1]))\n"
        "assert not {'DracoPy', 'meshopt'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code, write("a.glb", gltf.binary())], check=True)
