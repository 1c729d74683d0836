import pytest

from tests.graph.museum import MOST_ROWS, Museum
from tests.support import needs
from tests.support.stores import KINDS, triple_store


@pytest.fixture(scope="session", params=list(KINDS))
def store(request):
    """Each test has its own base URL, and so its own graph."""
    # Both stores or neither, which keeps a run without the development tools quick.
    needs.script("oxigraph")
    with triple_store(request.param, MOST_ROWS) as started:
        yield started


@pytest.fixture
def museum(store, tmp_path):
    return Museum(tmp_path, store)
