"""When a source is harvested: at an interval, or by a cron expression."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator

from oai2lod.config.types import seconds

_DAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")


def next_time(every: str, last: float) -> float:
    """The first moment after `last` at which a run is due, in seconds since the epoch."""
    if len(every.split()) < 5:
        return last + seconds(every)
    from datetime import UTC, datetime

    after = datetime.fromtimestamp(int(last) + 1, UTC)
    due = _cron(every).get_next_fire_time(None, after)
    if due is None:
        raise ValueError("that day never comes")
    return float(due.timestamp())


def _cron(expression: str) -> Any:
    """APScheduler counts weekdays from Monday, and wants both day fields to match; cron doesn't."""
    from apscheduler.triggers.combining import OrTrigger
    from apscheduler.triggers.cron import CronTrigger

    minute, hour, day, month, weekday = expression.split()
    times = {"minute": minute, "hour": hour, "month": month}
    weekdays = ",".join(name for part in weekday.split(",") for name in _weekdays(part))
    if day.startswith("*") or weekday.startswith("*"):
        return CronTrigger(day=day, day_of_week=weekdays, **times)
    return OrTrigger([CronTrigger(day=day, **times), CronTrigger(day_of_week=weekdays, **times)])


def _weekdays(part: str) -> list[str]:
    for number, name in enumerate(_DAYS):
        part = part.lower().replace(name, str(number))
    match = re.fullmatch(r"([0-7])(?:-([0-7]))?(?:/([1-7]))?", part.replace("*", "0-6"))
    if not match:
        raise ValueError(f'"{part}" is not a day of the week')
    first, last = int(match[1]), int(match[2] or match[1])
    last += 7 if last < first else 0
    return [_DAYS[day % 7] for day in range(first, last + 1, int(match[3] or 1))]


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
