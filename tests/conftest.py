import os

import pytest
from hypothesis import HealthCheck, settings

# Mesa hands out ES 3.2 unless told otherwise, which would hide anything that needs more than 3.0.
os.environ["MESA_GLES_VERSION_OVERRIDE"] = "3.0"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure():
    from es_lighting.gles.driver import choose_driver

    choose_driver("native", debug=True)


@pytest.fixture
def resources():
    """GPU resources in a new context, current for the whole test."""
    from es_lighting.renderer.resources import headless_resources

    with headless_resources() as made:
        yield made
