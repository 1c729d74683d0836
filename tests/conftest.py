import os

from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from tests.support.needs import SHARED

# libxml2 reads this once, at the first parse.
os.environ["XML_CATALOG_FILES"] = str(SHARED / "schemas" / "catalog.xml")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    report_multiple_bugs=False,
)
settings.load_profile("seeded")
# Hypothesis also draws on the constants of whichever modules happen to be loaded, so its examples
# would differ from run to run.
providers._get_local_constants = lambda: providers._local_constants


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time, and test processes must agree on the names of the tests."""
    return argname if isinstance(val, bytes) else None
