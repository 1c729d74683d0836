"""Dates as people write them, read into the Extended Date/Time Format (ISO 8601-2)."""

import calendar
import re
import unicodedata
from functools import lru_cache

from oai2lod.steps import cldr
from oai2lod.text import fold

# The first and the last day, each as (year, month, day).
Span = tuple[tuple[int, int, int], tuple[int, int, int]]

_ALWAYS: Span = ((-(10**9), 1, 1), (10**9, 12, 31))
_MAX_LENGTH = 80
_SEASONS = {"spring": 21, "summer": 22, "autumn": 23, "fall": 23, "winter": 24}

_YEAR = r"[0-2]\d{3}"
_POINT = re.compile(
    r"(-?\d{4}|\d{3}X|\d\dXX|\dXXX)(?:-(\d\d|XX)(?:-(\d\d|XX))?)?"
    r"(?:[?~%]|(?<=-\d\d-\d\d)T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:Z|[+-][01]\d(?::[0-5]\d)?)?)?",
    re.ASCII,
)
_TIME = re.compile(
    r"(.+?)(?:t|,? )(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?"
    r" ?(am|pm)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?"
)
_CIRCA = re.compile(
    r"(?:circa|approximately|approx\.?|about|around|ca\.?|cca\.?|c\.|c |um|vers|hacia|~) ?(.+)"
)
_COPYRIGHT = re.compile(rf"(?:©|℗|\(c\)|copyright|cop\.|c|p) ?({_YEAR})")
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\b[.,]* ")
_BETWEEN = re.compile(r" ?(?:[-/]| (?:to|until|bis|a|az|tot|till) ) ?")
_WORD = re.compile(r"(\d+)(?:st|nd|rd|th|er)?|([^\W\d]+)|[^ .,/-]")


def parse(text: str, order: str | None = None) -> str | None:
    """The EDTF for a text, or None. `order` ("dmy" or "mdy") settles a date like 1/7/1965."""
    return _parse(text.strip(), order) if len(text) <= _MAX_LENGTH else None


@lru_cache(maxsize=4096)
def _parse(text: str, order: str | None) -> str | None:
    # EDTF reads these as a season and as a year BC; catalogues mean 1920/1921 and "until 1985".
    if re.fullmatch(r"\d\d(?:1\d-2[1-4]|20-2[1-4]|21-2[2-4]|22-2[34]|23-24)|-(?:1\d|20)\d\d", text):
        return None
    if is_valid(text) and not re.fullmatch(r"\[[^,.]*\]", text):
        return text
    plain = fold(unicodedata.normalize("NFKC", text))
    plain = " ".join(re.sub(r"[‐-―−]", "-", re.sub(r"[\[\]<>]", "", plain)).split())
    plain = re.sub(r"^\((.*)\)$", r"\1", plain.rstrip(" .,;:"))
    plain = re.sub(r"\d", lambda digit: str(int(digit[0])), plain)
    found = _timestamp(plain, order) or _point(plain, order) or _several(plain, order)
    return found if found and is_valid(found) else None


def span(text: str) -> Span | None:
    """The days that a text can mean, however its day and month are ordered."""
    readings = [bounds(date) for order in ("dmy", "mdy") if (date := parse(text, order))]
    return _hull(readings) if readings else None


def is_plain(text: str) -> bool:
    """Whether it is a year, a month or a day, and no more."""
    return bool(re.fullmatch(r"-?\d{4}(-[01]\d(-\d\d)?)?", text)) and is_valid(text)


def is_valid(date: str) -> bool:
    try:
        first, last = bounds(date)
    except ValueError:
        return False
    return first <= last and any(map(str.isdigit, date))


def bounds(date: str) -> Span:
    """Raises ValueError unless it is EDTF. `..` is all time."""
    if date[:1] + date[-1:] in ("[]", "{}"):
        return _hull([_interval(member, "..") for member in date[1:-1].split(",")])
    return _ALWAYS if date == ".." else _interval(date, "/")


def _hull(spans: list[Span]) -> Span:
    return min(first for first, _ in spans), max(last for _, last in spans)


def _interval(date: str, mark: str) -> Span:
    start, found, end = date.partition(mark)
    if not found:
        return _days(date)
    first, last = (_ALWAYS if part in ("", "..") else _days(part) for part in (start, end))
    return first[0], last[1]


def _days(date: str) -> Span:
    match = _POINT.fullmatch(date)
    if not match or match[1] == "-0000":
        raise ValueError(date)
    first, last = int(match[1].replace("X", "0")), int(match[1].replace("X", "9"))
    month, day = (None if part in (None, "XX") else int(part) for part in (match[2], match[3]))
    # A season's months depend on the hemisphere.
    if month in _SEASONS.values() and not match[3]:
        month = None
    if month is not None and not 1 <= month <= 12:
        raise ValueError(date)
    length = calendar.monthrange(2000 + last % 400, month or 12)[1]
    if day is not None and not 1 <= day <= length:
        raise ValueError(date)
    return (first, month or 1, day or 1), (last, month or 12, day or length)


def _timestamp(text: str, order: str | None) -> str | None:
    match = _TIME.fullmatch(text)
    if not match or not (day := _day(match[1], order)):
        return None
    _, hours, minutes, seconds, half, zone = match.groups("")
    hour = int(hours) % 12 + 12 * (half == "pm") if half else int(hours)
    zone = "Z" if zone.isalpha() else re.sub(r"(\d\d)(\d\d)", r"\1:\2", zone)
    return f"{day}T{hour:02}:{minutes}:{seconds or '00'}{zone}"


def _several(text: str, order: str | None) -> str | None:
    """A range, an open range, or a choice."""
    if match := re.fullmatch(r"(?:before|not after|to|until) (.+)", text):
        return (end := _point(match[1], order)) and f"../{end}"
    if match := re.fullmatch(r"(?:after|not before|since) (.+)|(.+?) ?-(?: ?present)?", text):
        return (start := _point(match[1] or match[2], order)) and f"{start}/.."
    if " or " in text:
        choices = [_point(choice, order) or "" for choice in text.split(" or ")]
        # In "1863 or 1864 November 8" the first is not the whole of 1863.
        alike = len({choice.count("-") for choice in choices}) == 1
        return f"[{','.join(choices)}]" if alike and all(choices) else None
    # DCMI Period.
    text = re.sub(r"^start=(.+?); ?end=(.+)", r"\1 to \2", text)
    text = re.sub(r"^between (.+) and |^from (.+) to ", r"\1\2 to ", text)
    ranges = {
        _range(text[: mark.start()], text[mark.end() :], order) for mark in _BETWEEN.finditer(text)
    } - {None}
    return ranges.pop() if len(ranges) == 1 else None


def _range(left: str, right: str, order: str | None) -> str | None:
    start, end = _point(left, order), _point(right, order)
    if start and not end:
        if re.fullmatch(rf".*\b{_YEAR}\??", left) and re.fullmatch(r"\d\d\??", right):
            # "1876-86". With a number that could be a month, as in "2003/04", nobody can tell.
            if int(right[:2]) > 12 and not re.search(r"-\d", start):
                end = _point(start[:2] + right, order)
        elif right[:1].isalpha():
            end = _point(f"{start[:4]} {right}", order)
    elif end and not start:
        # "April-May 1919" and "3-5 May 1919".
        if left[-1:].isalpha() or left[:1].isalpha():
            start = _point(f"{left} {end[:4]}", order)
        elif left.isdigit() and (match := re.fullmatch(r"\d\d?\.?( [^\W\d].+)", right)):
            start = _point(left + match[1], order)
    if not (start and end and is_valid(f"{start}/{end}")):
        return None
    return start if start == end else f"{start}/{end}"


def _point(text: str, order: str | None) -> str | None:
    """One date, perhaps approximate or uncertain."""
    sure = re.sub(r" ?(?:\?|\(\?\))$", "", text)
    circa = _CIRCA.fullmatch(sure)
    rough = circa and _date(circa[1], order)
    date = rough or _date(sure, order)
    if not date or not is_valid(date):
        return None
    return date + ("", "?", "~", "%")[(sure != text) + 2 * bool(rough)]


def _date(text: str, order: str | None) -> str | None:
    if match := _COPYRIGHT.fullmatch(text):
        return match[1]
    if re.fullmatch(r"[12]\d\d[-ux?_]|(?:1\d|20)[-ux?_]{2}|[12][ux]{3}", text):
        return re.sub(r"\D", "X", text)
    # "1900s" may be a decade or a century.
    if match := re.fullmatch(r"([12]\d[1-9])0['’]?s", text):
        return f"{match[1]}X"
    if match := re.fullmatch(r"([1-9]|1\d|2[01])(?:st|nd|rd|th)[ -](?:century|cent|c)\.?", text):
        return f"{int(match[1]) - 1:02}XX"
    if match := re.fullmatch(r"([1-9]\d{0,3}) ?b\.? ?c\.?(?: ?e\.?)?", text):
        return f"{1 - int(match[1]):05}" if match[1] != "1" else "0000"
    if match := re.fullmatch(r"(\d{1,4}) ?(?:a\.? ?d|c\.? ?e)\.?|a\.? ?d\.? ?(\d{1,4})", text):
        return f"{int(match[1] or match[2]):04}"
    return _day(text, order)


def _day(text: str, order: str | None) -> str | None:
    """A year, a month or a day of the calendar."""
    if match := re.fullmatch(r"(1[5-9]\d\d|20\d\d)(\d\d)(\d\d)", text):
        text = "-".join(match.groups())
    if match := re.fullmatch(rf"({_YEAR})(?:([-/.]) ?(\d\d?)(?:\2 ?(\d\d?))?)?", text):
        year, month, day = match[1], int(match[3] or 0), int(match[4] or 0)
        # "2003/04" and "1999-00" may be two years.
        if match[3] and not match[4] and month in ((int(year) + 1) % 100, *range(13, 100)):
            return None
        return _formatted(year, month, day)
    if match := re.fullmatch(rf"(\d\d?)[-/.]({_YEAR})", text):
        return _formatted(match[2], int(match[1]), 0) if int(match[1]) <= 12 else None
    if match := re.fullmatch(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?({_YEAR})", text):
        first, second = int(match[1]), int(match[3])
        if order is None and first != second and max(first, second) <= 12:
            return None
        day_first = order == "dmy" if order else first > 12
        month, day = (second, first) if day_first else (first, second)
        return _formatted(match[4], month, day) if month <= 12 else None
    return _with_month_name(_WEEKDAY.sub("", text))


def _with_month_name(text: str) -> str | None:
    tokens = [token for token in _WORD.finditer(text) if token[2] not in ("of", "de", "del")]
    years = [token[1] for token in tokens if re.fullmatch(_YEAR, token[0])]
    days = [int(token[1]) for token in tokens if token[1] and len(token[1]) <= 2]
    words = [token[2] for token in tokens if token[2]]
    if len(years) != 1 or len(words) != 1 or len(days) > 1 or len(tokens) != 2 + len(days):
        return None
    month = _SEASONS.get(words[0]) or cldr.month(words[0])
    return _formatted(years[0], month, days[0] if days else 0) if month else None


def _formatted(year: str, month: int, day: int) -> str | None:
    """Databases write 0 for a month or day that is not known."""
    if not month:
        return None if day else year
    return f"{year}-{month:02}-{day:02}" if day else f"{year}-{month:02}"
