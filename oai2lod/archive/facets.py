"""What items are narrowed down by, and the keys that stand for it in the index.

A key is eight bytes: one for its kind, and seven for a number or the digest of a text. An item's
keys go into a single row, so that a harvest only ever appends.
"""

import itertools
import re
from functools import cache, lru_cache
from hashlib import blake2b
from typing import NamedTuple

from oai2lod import iris
from oai2lod.record import Record, Value
from oai2lod.text import fold

# The facets of text, with the fields that feed each.
FIELDS = {
    "type": ("dc:type", "dcterms:type", "edm:type"),
    "language": ("dc:language", "dcterms:language"),
    "subject": ("dc:subject", "dcterms:subject"),
    "creator": ("dc:creator", "dcterms:creator"),
    "contributor": ("dc:contributor", "dcterms:contributor"),
    "publisher": ("dc:publisher", "dcterms:publisher"),
    "place": ("dcterms:spatial", "dc:coverage"),
    "period": ("dcterms:temporal",),
    "series": ("dcterms:isPartOf",),
}
# The first of these that has a year gives the item its year.
DATES = ("dcterms:issued", "dcterms:created", "dc:date", "dcterms:date")
FACET_OF = {name: facet for facet, names in FIELDS.items() for name in names}
# Stored keys begin with a place in this list, so it only grows at its end.
KINDS = ("title length", "point", "year", "source", "set", *FIELDS)
_FIRST_BYTE = {kind: bytes([number]) for number, kind in enumerate(KINDS)}
# A coordinate is a whole number of this many steps round the globe: about 15 cm each.
STEPS = 2**28
_LONGEST_VALUE = 300
_MOST_POINTS = 100
_YEAR = re.compile(r"(?<!\d)(0[1-9]\d\d|1\d{3}|20\d\d)(?:[01]\d[0-3]\d)?(?!\d)", re.ASCII)
_BEFORE_OUR_ERA = re.compile(r"^\s*-\d|\bB\.? ?C\b|\bBCE\b|v\. ?Chr|av\. ?J|π\. ?Χ")
_TYPE_PREFIX = re.compile(r"^(info:eu-repo/semantics/|https?://purl\.org/dc/dcmitype/)(?=.)")
_CODE = re.compile(r"([a-z]{2,3})(?:[-_].*)?")


class Point(NamedTuple):
    lat: float
    long: float
    name: str = ""


def keys(record: Record) -> bytes:
    found = {number_key("title length", len(record.title)), key("source", record.source)}
    found.update(itertools.starmap(key, texts(record)))
    if first := year(record):
        found.add(number_key("year", first))
    for lat, long, _ in points(record):
        north, east = (int((degrees + 180) / 360 * STEPS) % STEPS for degrees in (lat, long))
        found.add(number_key("point", north * STEPS + east))
    return b"".join(sorted(found))


def texts(record: Record) -> list[tuple[str, str]]:
    """(facet, value), for the sets and for each facet of text."""
    return [("set", spec) for spec in iris.with_ancestors(record.sets) if spec != record.source] + [
        (facet, text)
        for name, values in record.fields.items()
        if (facet := FACET_OF.get(name))
        for value in values
        if (text := text_of(record, value))
    ]


def text_of(record: Record, value: Value) -> str:
    """What a value is filed under; "" if it is no heading."""
    text = value.text
    if value.is_iri and (text := record.label(value)) == value.text and not iris.is_absolute(text):
        return ""
    return text if len(text) <= _LONGEST_VALUE and text.strip() else ""


def number_key(kind: str, number: int) -> bytes:
    return _FIRST_BYTE[kind] + number.to_bytes(7)


@lru_cache(maxsize=32768)
def key(facet: str, text: str) -> bytes:
    """The same for values that differ in case, accents, spacing or a cataloguer's last stop."""
    if facet == "type":
        text = _TYPE_PREFIX.sub("", text)
    if facet not in ("source", "set"):
        text = " ".join(fold(text).split()).rstrip(" .,;:/")
    if facet == "language":
        text = language_code(text)
    return _FIRST_BYTE[facet] + blake2b(text.encode(errors="replace"), digest_size=7).digest()


def caption(facet: str, text: str) -> str:
    """What to call a value that records give as a code, or in any case."""
    if facet == "language":
        return language_names().get(language_code(text), text)
    if facet == "type" and ":" not in (name := _TYPE_PREFIX.sub("", text)):
        if name != text:
            name = re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower()
        return name.capitalize() if name.islower() or (name.isupper() and name[3:]) else name
    return text


def language_code(text: str) -> str:
    """`en` for `en_US`, `eng` and `English`. What is not understood stays as it is."""
    text = text.strip().lower()
    if code := _CODE.fullmatch(text):
        return code[1] if len(code[1]) == 2 else _codes().get(code[1], code[1])
    return _codes().get(text) or _codes().get(text.partition(" (")[0], text)


@cache
def language_names() -> dict[str, str]:
    from babel import Locale

    return {code: name for code, name in Locale("en").languages.items() if "_" not in code}


@cache
def _codes() -> dict[str, str]:
    from babel.core import get_global

    aliases = {old: new.partition("_")[0] for old, new in get_global("language_aliases").items()}
    return aliases | {name.lower(): code for code, name in language_names().items()}


def year(record: Record) -> int | None:
    """Of several dates the earliest: repositories add those on which they took the item in."""
    for name in DATES:
        if name in record.fields and (
            years := [found for value in record.fields[name] if (found := year_in(value.text))]
        ):
            return min(years)
    return None


@lru_cache(maxsize=4096)
def year_in(text: str) -> int | None:
    found = _YEAR.search(text)
    return int(found[1]) if found and not _BEFORE_OUR_ERA.search(text) else None


def points(record: Record) -> list[Point]:
    """The item's own coordinates, and those of the places that it describes."""
    if not record.nodes and "wgs84_pos:lat" not in record.fields:
        return []
    found: dict[tuple[float, float], Point] = {}
    for iri, fields in (("", record.fields), *record.nodes.items()):
        if "wgs84_pos:lat" not in fields:
            continue
        try:
            lat, long = (float(fields[f"wgs84_pos:{name}"][0].text) for name in ("lat", "long"))
        except (KeyError, IndexError, ValueError):
            continue
        if abs(lat) <= 90 and abs(long) <= 180:
            name = record.label(Value.iri(iri))
            found.setdefault((lat, long), Point(lat, long, "" if name == iri else name))
    return list(found.values())[:_MOST_POINTS]
