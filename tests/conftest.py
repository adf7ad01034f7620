import os
from collections import Counter
from contextlib import ExitStack
from functools import cache

import pytest
from hypothesis import HealthCheck, Phase, settings

import es_lighting as es
from tests.pictures import levels

# Mesa hands out ES 3.2 unless told otherwise, which would hide anything that needs more than 3.0.
os.environ["MESA_GLES_VERSION_OVERRIDE"] = "3.0"

settings.register_profile(
    "seeded",
    derandomize=True,
    phases=[Phase.explicit, Phase.generate],  # shrinking a drawn failure takes minutes
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure():
    from es_lighting.device.driver import choose_driver

    choose_driver("native", debug=True)


@pytest.fixture
def resources():
    """GPU resources in a new context, current for the whole test."""
    from es_lighting.renderer.play.resources import headless_resources

    with headless_resources() as made:
        yield made


@pytest.fixture(scope="session")
def _renderers():
    with ExitStack() as stack:
        yield cache(lambda size: stack.enter_context(es.Renderer(size)))


@pytest.fixture(scope="session")
def draw(_renderers):
    """Draws a scene and returns its levels as integers. Tests share contexts, and so programs."""
    return lambda scene, shading=None, size=(65, 65): levels(
        _renderers(size).render(scene, shading=shading)
    )


@pytest.fixture
def gl_calls(resources, monkeypatch):
    """Counts calls to the real driver, by name."""
    from es_lighting.gles.api import gl

    calls = Counter()

    def counted(name, function):
        def call(*arguments):
            calls[name] += 1
            return function(*arguments)

        return call

    for name, function in vars(gl).items():
        if name.startswith("gl") and name != "glGetError":  # which debug mode calls all the time
            monkeypatch.setattr(gl, name, counted(name, function))
    return calls
