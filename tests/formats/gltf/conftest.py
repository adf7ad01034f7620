import pytest

from tests.formats.samples import Gltf


@pytest.fixture
def gltf():
    return Gltf()


@pytest.fixture
def model(gltf, load):
    return lambda: load("a.glb", gltf.binary())
