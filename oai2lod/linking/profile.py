"""What the built-in matcher keeps of a record."""

import re
from typing import NamedTuple

from oai2lod.linking import identifiers
from oai2lod.linking.lexicon import TRADE
from oai2lod.linking.names import Name, read_names
from oai2lod.linking.words import Title, number, read_title, words
from oai2lod.record import Record

# Of each group, the first field that a record has is read.
TITLES = ("dc:title", "dcterms:title", "schema:name", "rdfs:label")
_CREATORS = (
    "dc:creator",
    "dcterms:creator",
    "schema:author",
    "dc:contributor",
    "dcterms:contributor",
)
_DATES = ("dcterms:issued", "dc:date", "dcterms:date", "dcterms:created", "schema:datePublished")
_PUBLISHERS = ("dc:publisher", "dcterms:publisher")
_VOLUMES = ("bibo:volume",)
_PAGES = ("bibo:pageStart", "bibo:pages")
_EDITIONS = ("bibo:edition",)
_TYPES = ("dc:type", "dcterms:type", "edm:type")
FIELDS = (
    *TITLES,
    *_CREATORS,
    *_DATES,
    *_PUBLISHERS,
    *_VOLUMES,
    *_PAGES,
    *_EDITIONS,
    *_TYPES,
    *identifiers.FIELDS,
)

MAX_TITLES = 3

_DATE = re.compile(r"(?<!\d)(1\d{3}|20\d\d)(?:(-\d\d-\d\d)(?!T)|\d{4})?(?!\d)")
_DEPICTS = re.compile(
    r"(?i)image|photo|foto|picture|\bbild\b|postcard|drawing|painting|negative|physical ?object"
)


class Profile(NamedTuple):
    identifier: str
    titles: tuple[Title, ...]
    creators: tuple[Name, ...]
    # 0 if unknown.
    year: int
    # "-03-21", or "" if unknown.
    day: str
    identifiers: tuple[str, ...]
    publisher: tuple[str, ...]
    volume: str
    page: str
    edition: str
    # A picture or an object, whose title is a caption that fits many.
    depicts: bool


def profile(record: Record) -> Profile:
    titles = dict.fromkeys(map(read_title, _texts(record, TITLES)[:MAX_TITLES]))
    # Repositories list the day of deposit beside the date of the work, which is earlier.
    dates = [match for text in _texts(record, _DATES) if (match := _DATE.search(text))]
    year, day = min(((int(match[1]), match[2] or "") for match in dates), default=(0, ""))
    publisher = (word for text in _texts(record, _PUBLISHERS) for word in words(text))
    return Profile(
        record.identifier,
        tuple(title for title in titles if title.words),
        read_names(_texts(record, _CREATORS)),
        year,
        # Systems that demand a day make up the first of the month.
        "" if day.endswith("-01") else day,
        identifiers.identifiers(record),
        tuple(word[:5] for word in publisher if word not in TRADE),
        _first_number(record, _VOLUMES),
        _first_number(record, _PAGES),
        _first_number(record, _EDITIONS),
        _depicts(record),
    )


def _texts(record: Record, names: tuple[str, ...]) -> list[str]:
    for name in names:
        if values := record.fields.get(name):
            labelled = ((value, record.label(value)) for value in values)
            if texts := [
                text for value, text in labelled if not value.is_iri or text != value.text
            ]:
                return texts
    return []


def _depicts(record: Record) -> bool:
    kinds = " ".join(value.text for name in _TYPES for value in record.values(name))
    # Scanned books are both text and image.
    return bool(kinds and _DEPICTS.search(kinds)) and "text" not in kinds.lower()


def _first_number(record: Record, names: tuple[str, ...]) -> str:
    for text in _texts(record, names):
        for word in words(text[:100]):
            if value := number(word):
                return value
    return ""
