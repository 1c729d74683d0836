import os
from functools import cache

import pytest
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


def pytest_addoption(parser):
    parser.addoption("--postgresql", action="store_true", help="Keep every Site's archive there.")


@pytest.fixture(scope="session")
def postgresql():
    from tests.support.databases import postgresql_server

    with postgresql_server() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def storage(request, tmp_path):
    """The place for a new archive, in each kind of database."""
    from oai2lod.config.storage import Storage

    is_file = request.param == "sqlite"
    url = None if is_file else request.getfixturevalue("postgresql").database()
    return Storage(tmp_path / "data", url)


@pytest.fixture(scope="session", autouse=True)
def _sites_on_postgresql(request):
    if request.config.getoption("postgresql"):
        from tests.support.site import Site

        server = request.getfixturevalue("postgresql")
        Site.database_of = cache(lambda folder: server.database())


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time, and test processes must agree on the names of the tests."""
    return argname if isinstance(val, bytes) else None
