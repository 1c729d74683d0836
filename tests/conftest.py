import os

from hypothesis import HealthCheck, settings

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


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time, and test processes must agree on the names of the tests."""
    return argname if isinstance(val, bytes) else None
