import pytest

from tests.support.upstream import Upstream, synthetic


@pytest.fixture
def upstream():
    with Upstream(synthetic(10), page_size=4) as server:
        yield server
