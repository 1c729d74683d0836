import time
from datetime import datetime

import pytest
from pydantic import TypeAdapter

from oai2lod.config.schedule import Schedule, next_time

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
        ("0 3 1 JAN-dec/3 *", "2025-04-01 03:00"),
        ("0 3 * * 1/2", "2025-01-03 03:00"),
        ("0 */24 * * *", "2025-01-02 00:00"),
        ("*/60 * * * *", "2025-01-01 13:00"),
    ],
)
def test_the_next_run_is_when_cron_would_have_it(every, due):
    assert next_time(every, LAST.timestamp()) == datetime.fromisoformat(due).timestamp()


@pytest.fixture
def central_europe(monkeypatch):
    if not hasattr(time, "tzset"):
        pytest.skip("the time zone cannot be set here")
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.parametrize(
    ("every", "last", "due"),
    [
        ("0 0 * * *", "2026-03-29 00:00+01:00", "2026-03-30 00:00+02:00"),
        ("0 0 1 * *", "2026-03-01 00:00+01:00", "2026-04-01 00:00+02:00"),
        ("30 2 * * *", "2026-03-28 02:30+01:00", "2026-03-29 03:30+02:00"),
        ("30 2 * * *", "2026-10-25 02:30+02:00", "2026-10-26 02:30+01:00"),
        ("30 2 * * *", "2026-10-25 02:10+01:00", "2026-10-25 02:30+01:00"),
    ],
)
def test_a_change_of_clocks_neither_skips_nor_repeats_a_day(central_europe, every, last, due):
    last, due = (datetime.fromisoformat(each).timestamp() for each in (last, due))
    assert next_time(every, last) == due


@pytest.mark.parametrize(
    ("every", "cause"),
    [
        ("0 0 3 * * *", "6 parts"),
        ("0 22-2 * * *", '"22-2" is not an hour'),
        ("0 0 * * monday", '"monday" is not a day of the week'),
        ("0 0 0 * *", '"0" is not a day of the month'),
    ],
)
def test_what_cron_would_refuse_is_refused(every, cause):
    with pytest.raises(ValueError, match=cause):
        TypeAdapter(Schedule).validate_python(every)
