import pytest

from oai2lod.sources.oai import dates


@pytest.mark.parametrize(
    ("seconds", "stamp"),
    [
        (-1, "1970-01-01T00:00:00Z"),
        (1_000_000_000.7, "2001-09-09T01:46:40Z"),
        (1e12, "9999-12-31T23:59:59Z"),
    ],
)
def test_whatever_moment_a_server_claims_is_a_datestamp(seconds, stamp):
    assert dates.from_seconds(seconds) == stamp
