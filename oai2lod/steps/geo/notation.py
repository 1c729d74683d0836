"""Reading coordinates as people write them, alone or two in one text."""

import re
from typing import NamedTuple

_LONGEST = 120
_SIGNS = str.maketrans("−–º˚′’‘´″”“\u00a0\u202f", "--°°''''\"\"\"  ")
_NUMBER = r"\d+(?:[.,]\d+)?"
_LETTERED = re.compile(r"([NSEW]?) ?([+-]?) ?(.*?) ?([NSEW]?)", re.IGNORECASE)
_ANGLE = re.compile(
    rf"""({_NUMBER})(?: ?[°:]|(?= )|$)(?: ?({_NUMBER})(?: ?[':]|(?= )|$)(?: ?({_NUMBER}) ?"?)?)?"""
)
# MARC's hdddmmss.
_PACKED = re.compile(r"(\d{3})(\d\d)(\d\d(?:\.\d+)?)")
_SPELLED = re.compile(rf"(\d) ?d(?:eg)? ?({_NUMBER}) ?m(?:in)?(?: ?({_NUMBER}) ?s(?:ec)?)?")
_LENGTH = re.compile(rf"(\d{{1,3}}(?: \d{{3}})+(?:[.,]\d+)?|{_NUMBER}(?:[eE]\+?\d\d?)?)(?: ?m)?")
_WKT = re.compile(r"(?i)POINT ?Z? ?\( ?(\S+) (\S+?)(?: \S+)? ?\)")
_GEO_URI = re.compile(r"(?i)geo:([^,;]+),([^,;]+)(?:,[^,;]+)?(?:;u=[\d.]+)?")
_NAMED = re.compile(
    r"(?i)\b(?:(x|lon|lng|long|longitude|east|easting)|y|lat|latitude|north|northing) ?[=:] ?"
)
# The surest first. The last but one is for where only a letter or sign starts the second half.
_SEPARATORS = [
    re.compile(pattern)
    for pattern in (r" ?[;|/] ?", r" ?, ", r" |(?<=[NSEW\"'°])|(?=[NSEW])", r"(?<=\d)(?=[+-])", ",")
]


class Coordinate(NamedTuple):
    number: float
    # "x" or "y", if the text says which it is.
    axis: str = ""
    # How it was written. The two halves of one text are written alike.
    form: tuple[bool, bool] = (False, False)
    parts: int = 1


Pair = tuple[Coordinate, Coordinate]


def _plain(text: str) -> str:
    text = " ".join(text.translate(_SIGNS).replace("''", '"').split())
    return _SPELLED.sub(lambda m: f"{m[1]}°{m[2]}'{m[3] or ''}", text)


def coordinate(text: str, is_angle: bool) -> Coordinate | None:
    """Degrees, or else a length on a grid."""
    match = _LETTERED.fullmatch(_plain(text)) if len(text) <= _LONGEST else None
    if match is None:
        return None
    before, sign, body, after = match.groups()
    letter = (before + after).upper()
    if len(letter) > 1 or (letter and sign == "-"):
        return None
    parts = _angle(body, bool(letter)) if is_angle else _length(body)
    if not parts:
        return None
    number = sum(part / 60**rank for rank, part in enumerate(parts))
    axis = letter and ("y" if letter in "NS" else "x")
    is_negative = sign == "-" or letter in ("S", "W")
    form = bool(letter), "°" in body
    return Coordinate(-number if is_negative else number, axis, form, len(parts))


def _angle(body: str, has_letter: bool) -> list[float]:
    match = (has_letter and _PACKED.fullmatch(body)) or _ANGLE.fullmatch(body)
    texts = [text for text in match.groups() if text] if match else []
    parts = [float(text.replace(",", ".")) for text in texts]
    is_sound = all(text.isdigit() for text in texts[:-1]) and all(p <= 60 for p in parts[1:])
    return parts if is_sound else []


def _length(body: str) -> list[float]:
    match = _LENGTH.fullmatch(body)
    # 258,644 may be thousands or a fraction.
    if match is None or re.fullmatch(r"\d{1,3}[.,]\d{3}", match[1]):
        return []
    return [float(match[1].replace(" ", "").replace(",", "."))]


def pair(text: str, is_angle: bool) -> Pair | None:
    """The two coordinates in a text, as they stand, if it can be read in only one way."""
    if len(text) > _LONGEST:
        return None
    text = _plain(text)
    if named := _named(text):
        x, y = (coordinate(part, is_angle) for part in named)
        return (x._replace(axis="x"), y._replace(axis="y")) if x and y else None
    text = text.strip("()[]/ ")
    # Neither 59,91 nor 19-20 is a point.
    if re.fullmatch(r"-?\d{1,3},\d+|\d+ ?[/-] ?\d+" if is_angle else r"\d+,\d{1,3}", text):
        return None
    for separator in _SEPARATORS:
        cuts = [(text[: at.start()], text[at.end() :]) for at in separator.finditer(text)]
        if found := _readings(cuts, is_angle):
            if len(found) > 1:
                found = [each for each in found if each[0].parts == each[1].parts]
            return found[0] if len(found) == 1 else None
    return None


def unseparated(text: str, is_angle: bool) -> list[Pair]:
    """Every way to cut digits that have nothing between them."""
    half = r"\d{1,3}\.\d+" if is_angle else r"[1-9]\d{4,}(\.\d+)?"
    text = text.strip()
    cuts = [(text[:at], text[at:]) for at in range(len(text))] if len(text) <= _LONGEST else []
    return _readings([cut for cut in cuts if all(re.fullmatch(half, p) for p in cut)], is_angle)


def _readings(cuts: list[tuple[str, str]], is_angle: bool) -> list[Pair]:
    halves = ((coordinate(one, is_angle), coordinate(other, is_angle)) for one, other in cuts)
    return list(dict.fromkeys((a, b) for a, b in halves if a and b and a.form == b.form))


def _named(text: str) -> tuple[str, str] | None:
    """x and y, in notations that say which is which."""
    if match := _WKT.fullmatch(text):
        return match[1], match[2]
    if match := _GEO_URI.fullmatch(text):
        return match[2], match[1]
    names = list(_NAMED.finditer(text))
    if len(names) != 2 or bool(names[0][1]) == bool(names[1][1]):
        return None
    first, second = text[names[0].end() : names[1].start()], text[names[1].end() :]
    first, second = (part.partition(";")[0].strip(" ,") for part in (first, second))
    return (first, second) if names[0][1] else (second, first)
