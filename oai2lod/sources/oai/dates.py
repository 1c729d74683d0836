"""OAI-PMH datestamps: `YYYY-MM-DD` or `YYYY-MM-DDThh:mm:ssZ`."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache

DAY = len("YYYY-MM-DD")
_EPOCH = datetime(1970, 1, 1)
_LAST_SECOND = (datetime.max - _EPOCH) // timedelta(seconds=1)


@lru_cache(maxsize=1024)
def datestamp(text: str) -> str:
    """The datestamp that an ISO 8601 date or time means, or "". No zone is UTC."""
    text = text.strip().upper()
    if len(text) == DAY + 1:
        text = text.removesuffix("Z")
    try:
        moment = datetime.fromisoformat(text)
        if moment.tzinfo:
            moment = moment.astimezone(UTC)
    except (ValueError, OverflowError):
        return ""
    stamp = moment.isoformat()[:19] + "Z"
    return stamp[:DAY] if len(text) <= DAY else stamp


def to_seconds(stamp: str) -> float:
    return datetime.fromisoformat(stamp).replace(tzinfo=UTC).timestamp()


def from_seconds(seconds: float) -> str:
    # Windows refuses `fromtimestamp` past the year 3000, and a server may claim any date.
    moment = _EPOCH + timedelta(seconds=min(max(seconds, 0), _LAST_SECOND))
    return moment.isoformat()[:19] + "Z"


def first_second(stamp: str) -> str:
    return f"{stamp}T00:00:00Z" if len(stamp) == DAY else stamp


def last_second(stamp: str) -> str:
    return f"{stamp}T23:59:59Z" if len(stamp) == DAY else stamp
