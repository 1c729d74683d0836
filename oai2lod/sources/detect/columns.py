"""Guessing, from the values of some records, which column is their id and which fills what."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from oai2lod.config.fields import own_field
from oai2lod.row import column_key
from oai2lod.sources.rows import ID_COLUMNS, MAX_KEY_LENGTH

# For each field, what its column may be called, the likeliest first. Names are letters only here.
_NAMES = {
    "dc:title": (
        "title|titel|titre|titolo|t[ií]tulo|tytuł|název",
        "(?!sub|source|journal|group|series|book).*(?:title|titel)",
        "(?:object|item|site|full|display)?name|label|caption|heading|nom|nome|nombre|naam|nazwa",
        "(?!file|user|source|donor|first|last).*(?:name|navn|namn)",
    ),
    "dc:creator": (
        "(?:all)?(?:author|creator|maker|artist|photographer|architect|composer)s?(?:name)?",
        "auteurs?|autore?s?|künstler|urheber|verfasser",
    ),
    "dc:date": (
        "date|dated|datetext|displaydate|datum|datierung|fecha",
        "(?:creation|production|object|publication|issue)date|date(?:created|published|made|issued)",
        "(?:publication|pub)?year|jahr|année|anno|año",
    ),
    "dc:description": ("description|abstract|summary|beschreibung|descripción|beskrivelse?",),
    "dc:subject": ("subjects?|keywords?|tags|topics?|schlagw[oö]rte?r?|sujets?",),
    "dc:type": ("(?:object|publication|resource|work)type|classification|genre",),
    "dc:publisher": ("publisher|verlag|éditeur",),
    "dc:language": ("languages?|lang|sprache|langue",),
    "dc:identifier": (
        "(?:accession|object|inventory|inv|catalog(?:ue)?)(?:number|no|nr)|inventarnummer|acno",
        "doi|isbn",
    ),
    "dc:rights": ("rights|licen[cs]e|copyright",),
    "dcterms:medium": ("medium|materials?|technique",),
    "dcterms:extent": ("dimensions|measurements|extent",),
    "dcterms:isPartOf": ("collection|journal|venue|sourcetitle|series",),
    "edm:isShownAt": ("url|link|permalink|(?:object|page|web|external|resource)url",),
    "edm:isShownBy": ("image(?:url|link)?",),
    "edm:object": ("thumbnail(?:url)?",),
}
_ID_NAMES = re.compile(r".*(?:id|key|number|nummer|no|nr|identifier|code|doi|uri|url|signatur)")
_PICTURE = re.compile(r"(?i)\.(?:jpe?g|png|gif|tiff?|jp2|webp)$")
# The last part of a path may only say "the text of it".
_PLAIN_PARTS = {"name", "text", "value", "term", "label", "fullname", "displayname"}


@dataclass(slots=True)
class Column:
    name: str
    # How many records have a value, and how many of those have letters, a URL, a picture's
    # ending or a separator.
    filled: int = 0
    worded: int = 0
    links: int = 0
    pictures: int = 0
    separated: dict[str, int] = field(default_factory=lambda: {";": 0, "|": 0})
    length: int = 0
    example: str = ""
    varies: bool = False
    # The hashes of its values, until it is clear that they make no id.
    values: set[int] | None = field(default_factory=set)

    def see(self, texts: list[str]) -> None:
        text = texts[0]
        self.filled += 1
        self.length += len(text)
        self.example = self.example or text
        self.varies = self.varies or text != self.example
        self.links += text.startswith(("http://", "https://"))
        self.pictures += _PICTURE.search(text) is not None
        self.worded += re.search(r"[^\W\d]{3}", text) is not None
        for separator in self.separated:
            self.separated[separator] += separator in text
        if self.values is not None:
            self.values.add(hash(text))
            if len(self.values) < self.filled or len(texts) > 1 or len(text) > MAX_KEY_LENGTH:
                self.values = None

    @property
    def parts(self) -> list[str]:
        """The words of its path."""
        parts = [re.sub(r"[\W\d_]", "", part) for part in re.split(r"\.(?=\S)|/(?!s$)", self.key)]
        return parts[:-1] if len(parts) > 1 and parts[-1] in _PLAIN_PARTS else parts

    @property
    def key(self) -> str:
        return column_key(self.name)

    @property
    def separator(self) -> str:
        return next((mark for mark, n in self.separated.items() if n * 10 >= self.filled), "")


def id_column(columns: Iterable[Column], records: int) -> Column | None:
    """One that is named like an id, is in nearly every record, and never repeats."""
    unique = [
        column
        for column in columns
        if column.values is not None
        and column.filled >= records * (0.9 if column.key in ID_COLUMNS else 1)
        and _ID_NAMES.fullmatch(column.parts[-1])
    ]
    return min(unique, key=lambda c: (c.key not in ID_COLUMNS, len(c.parts), c.links), default=None)


def fields_for(columns: list[Column], records: int) -> dict[str, list[Column]]:
    fields: dict[str, list[Column]] = {}
    for column in columns:
        if name := own_field(column.key)[0]:
            fields.setdefault(name, []).append(column)
    free = [column for column in columns if not own_field(column.key)[0]]
    for name, patterns in _NAMES.items():
        if name not in fields and (chosen := _best(name, patterns, free, records)):
            fields[name] = [chosen]
            free.remove(chosen)
    return dict(sorted(fields.items(), key=lambda pair: pair[0] != "dc:title"))


def _best(name: str, patterns: tuple[str, ...], free: list[Column], records: int) -> Column | None:
    for pattern in patterns:
        matching = [
            column
            for column in free
            if re.fullmatch(pattern, column.parts[-1])
            and column.name.count(".") + column.name.count("/") < 3
            and (column.links * 2 > column.filled or not name.startswith("edm:"))
            and (column.filled * 5 > records or (name != "dc:title" and "." not in column.name))
            # The same value in every record is more often structure than description.
            and (column.varies or records < 20 or "." not in column.name)
        ]
        if matching:
            return min(matching, key=lambda column: (len(column.parts), -column.filled))
    return None


def stand_in_title(
    fields: dict[str, list[Column]], columns: list[Column], records: int
) -> Column | None:
    """Pages need something to show: a number that people know, or the first short text."""
    free = [c for c in columns if not any(c in chosen for chosen in fields.values())]
    numbers = [c for c in fields.get("dc:identifier", ()) if c.filled * 2 > records]
    texts = [
        column
        for column in free
        if (column.worded - column.links) * 2 > records and column.length < 150 * column.filled
    ]
    varied = [column for column in texts if column.values is not None]
    return next(iter(numbers + varied + texts + free), None)
