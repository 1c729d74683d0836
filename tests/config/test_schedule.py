from datetime import datetime

import pytest

from oai2lod.config.schedule import next_time

# A Wednesday.
LAST = datetime(2025, 1, 1, 12, 0)


@pytest.mark.parametrize(
    ("every", "due"),
    [
        ("90m", "2025-01-01 13:30"),
        ("30 2 * * *", "2025-01-02 02:30"),
        ("0 12 * * *", "2025-01-02 12:00"),
        ("0 3 * * 0", "2025-01-05 03:00"),
        ("0 3 * * 7", "2025-01-05 03:00"),
        ("0 3 * * 1", "2025-01-06 03:00"),
        ("0 3 * * sat-sun", "2025-01-04 03:00"),
        ("0 3 15 * 5", "2025-01-03 03:00"),
        ("*/20 * * * *", "2025-01-01 12:20"),
    ],
)
def test_the_next_run_is_when_cron_would_have_it(every, due):
    assert next_time(every, LAST.timestamp()) == datetime.fromisoformat(due).timestamp()
