"""When a source is harvested: at an interval, or by a cron expression."""

import re
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any

from pydantic import AfterValidator

from oai2lod.config.types import seconds

_DAYS = "sun mon tue wed thu fri sat"
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
# What each field is, its first and last number, and the names that count from the first.
_FIELDS = (
    ("a minute", 0, 59, ""),
    ("an hour", 0, 23, ""),
    ("a day of the month", 1, 31, ""),
    ("a month", 1, 12, _MONTHS),
    ("a day of the week", 0, 7, _DAYS),
)


def next_time(every: str, last: float) -> float:
    """The first moment after `last` at which a run is due, in seconds since the epoch."""
    if len(every.split()) < 5:
        return last + seconds(every)
    # Given a zone, APScheduler skips the day after clocks go forward. So it gets the wall clock.
    wall = datetime.fromtimestamp(int(last)).replace(tzinfo=UTC) + timedelta(seconds=1)
    due = _cron(every).get_next_fire_time(None, wall)
    if due is None:
        raise ValueError("that day never comes")
    # When clocks go back, a time comes twice.
    moments = (due.replace(tzinfo=None, fold=fold).timestamp() for fold in (0, 1))
    return float(next(moment for moment in moments if moment > last))


def _cron(expression: str) -> Any:
    """APScheduler gets plain lists. Unlike cron, it counts weekdays from Monday, wants both day
    fields to match, and ignores a step after a month's name."""
    from apscheduler.triggers.combining import OrTrigger
    from apscheduler.triggers.cron import CronTrigger

    written = expression.lower().split()
    if len(written) != len(_FIELDS):
        raise ValueError(f"it has {len(written)} parts, not five")
    *numbers, days = (
        [number for part in text.split(",") for number in _numbers(part, *field)]
        for text, field in zip(written, _FIELDS, strict=True)
    )
    minute, hour, day, month = (",".join(map(str, each)) for each in numbers)
    weekdays = ",".join(_DAYS.split()[number % 7] for number in days)
    times = {"minute": minute, "hour": hour, "month": month, "timezone": UTC}
    if written[2].startswith("*") or written[4].startswith("*"):
        return CronTrigger(day=day, day_of_week=weekdays, **times)
    return OrTrigger([CronTrigger(day=day, **times), CronTrigger(day_of_week=weekdays, **times)])


def _numbers(part: str, what: str, least: int, most: int, names: str) -> range:
    plain = part.replace("*", f"{least}-{most}")
    for number, name in enumerate(names.split(), least):
        plain = plain.replace(name, str(number))
    if match := re.fullmatch(r"([0-9]+)(?:-([0-9]+))?(?:/([1-9][0-9]*))?", plain):
        first, last = int(match[1]), int(match[2] or (most if match[3] else match[1]))
        if least <= first <= most and last <= most:
            # As in sat-sun.
            last += 7 if names == _DAYS and last < first else 0
            if first <= last:
                return range(first, last + 1, int(match[3] or 1))
    raise ValueError(f'"{part}" is not {what}, or a range from an earlier to a later one')


def _checked(every: str) -> str:
    if len(every.split()) < 5:
        if seconds(every) < 1:
            raise ValueError("the shortest interval is 1s")
        return every
    try:
        next_time(every, 1e9)
    except ValueError as error:
        raise ValueError(f'not a cron expression like "30 2 * * 1-5": {error}') from error
    return every


Schedule = Annotated[str, AfterValidator(_checked)]
