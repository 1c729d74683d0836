"""Named values to native records: their text, their key, and whether the config's names exist."""

import hashlib
import math
import sqlite3
import unicodedata
import weakref
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from lxml import etree

from oai2lod import xpath
from oai2lod.config import Many
from oai2lod.config.fields import FieldMap
from oai2lod.errors import ConfigError
from oai2lod.notes import Notes
from oai2lod.record import Native
from oai2lod.row import Row, column_key, select, steps, to_xml
from oai2lod.sources.base import Rejected
from oai2lod.sources.decoding import without_colours
from oai2lod.text import xml_safe

# The type of an `id` setting: the columns that together tell a row from the others.
Id = Many[str] | None

MAX_KEY_LENGTH = 500
MAX_DEPTH = 100
MAX_NAMES = 5000
# Only names that promise to be unique. `object_id` might be a reference to another table.
ID_COLUMNS = ("id", "_id", "@id", "uuid", "guid")
_IDENTIFIER_COLUMNS = ("identifier", "dc:identifier", "dc.identifier", "dc_identifier")


def text_of(value: Any) -> str:
    """A cell as text that is the same however it was stored, and that XML can hold."""
    if isinstance(value, str):
        if value.isascii() and value.isprintable():
            return value.strip()
        text = value.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
        return unicodedata.normalize(
            "NFC", xml_safe(without_colours(text).replace("\ufeff", "")).strip()
        )
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            # 15 digits are what a spreadsheet shows; the rest is binary noise.
            return text_of(Decimal(f"{value:.15g}")) if math.isfinite(value) else ""
        case Decimal() if value.is_finite() and abs(value.adjusted()) < 40:
            digits = f"{value:f}"
            return digits.rstrip("0").removesuffix(".") if "." in digits else digits
        case datetime() if value.time() == time() and not value.tzinfo:
            return value.date().isoformat()
        case date() | time():
            return value.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return text_of(str(value))


def row_of(pairs: Iterable[tuple[str, Any]], depth: int = 0) -> Row:
    """Names may repeat, and values may be lists or dicts. Raises RecursionError if too deep."""
    if depth > MAX_DEPTH:
        raise RecursionError
    row: Row = {}
    for name, value in pairs:
        if isinstance(value, list | tuple | dict):
            # A gap in a list is kept, so that positions in it stay right.
            members = [
                row_of(member.items(), depth + 1) if isinstance(member, dict) else text_of(member)
                for member in _members(value)
            ]
            if any(members):
                row.setdefault(column_key(name), []).extend(members)
        elif text := text_of(value):
            row.setdefault(column_key(name), []).append(text)
    return row


def _members(value: Any) -> Iterator[Any]:
    if isinstance(value, list | tuple):
        for member in value:
            yield from _members(member)
    else:
        yield value


def content_key(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=10).hexdigest()


def joined_key(parts: list[str]) -> str:
    """One key from the values of `id`; "" if all are empty."""
    if not any(parts):
        return ""
    if len(parts) == 1:
        return parts[0]
    return "/".join(part.replace("%", "%25").replace("/", "%2F") for part in parts)


def keyed(
    key: str, id_names: Iterable[str], payload: bytes, format: str, place: str
) -> Native | Rejected:
    """The record, if it has a usable key."""
    if not key:
        names = " and ".join(f'"{name}"' for name in id_names)
        return Rejected("", payload, f"it has no id: {names} is empty", place)
    if len(key) > MAX_KEY_LENGTH:
        return Rejected("", payload, f"its id is longer than {MAX_KEY_LENGTH} characters", place)
    return Native(key, payload, format, place=place)


def note_keyless(notes: Notes, place: str) -> None:
    kind = "records with no id are known by their content, so an edit makes a new item; set `id`"
    notes.add(kind, place)


def named_in(ids: Id, fields: FieldMap | None) -> list[tuple[str, str]]:
    """Each column or path that the config names, after the setting that names it."""
    rules = ((name, rule) for name, rules in (fields or {}).items() for rule in rules)
    return [("id", path) for path in ids or ()] + [(f'fields."{n}"', r.origin) for n, r in rules]


def check_names(ids: Id, fields: FieldMap | None, names: Collection[str], where: str) -> None:
    """Raises ConfigError unless `id` and `fields` name only these columns, or paths."""
    keys = {column_key(name): name.strip() for name in names}
    for setting, path in named_in(ids, fields):
        if not _exists(path, keys):
            deeper = [key for key in keys if key.endswith("." + column_key(path))]
            near = deeper or get_close_matches(column_key(path), keys, n=1, cutoff=0.7)
            choices = ", ".join(list(keys.values())[:60])
            hint = f'did you mean "{keys[near[0]]}"?' if near else f"it has {choices}"
            raise ConfigError(f'{setting}: {where} has no column "{path}"; {hint}')


def _exists(path: str, keys: Collection[str]) -> bool:
    if column_key(path) in keys:
        return True
    parts = [step.name for step in steps(path)]
    if "*" in parts or any(step.at_any_depth for step in steps(path)):
        return set(parts) <= {"*", *(part for key in keys for part in key.split("."))}
    return ".".join(parts) in keys


class Rows:
    """Makes the native records of one list of rows."""

    def __init__(self, format: str, ids: Id, notes: Notes) -> None:
        self.format = format
        # None leaves the choice to us; with none at all, rows are known by their content.
        self.ids = ids
        self.notes = notes
        self._seen: sqlite3.Connection | None = None

    def native(
        self, values: Mapping[str, Any] | Iterable[tuple[str, Any]], place: str
    ) -> Native | Rejected:
        pairs = list(values.items() if isinstance(values, Mapping) else values)
        return self.of_row(row_of(pairs), (column_key(name) for name, _ in pairs), place)

    def of_row(self, row: Row, keys: Iterable[str], place: str) -> Native | Rejected:
        """`keys` are its columns, the empty ones too."""
        payload = to_xml(row)
        ids = obvious_id(keys, row) if self.ids is None else self.ids
        if ids:
            return keyed(key_of(row, ids), ids, payload, self.format, place)
        if self.ids is None:
            note_keyless(self.notes, place)
        return Native(self._numbered(content_key(payload)), payload, self.format, place=place)

    def _numbered(self, key: str) -> str:
        """Rows that say the same may be two things. Being equal, they need no order."""
        if self._seen is None:
            # On disk, so that memory does not grow with the file.
            self._seen = sqlite3.connect("", check_same_thread=False)
            weakref.finalize(self, self._seen.close)
            self._seen.execute("CREATE TABLE seen (key PRIMARY KEY, times) WITHOUT ROWID")
        if self._seen.execute("INSERT OR IGNORE INTO seen VALUES (?, 1)", (key,)).rowcount:
            return key
        self._seen.execute("UPDATE seen SET times = times + 1 WHERE key = ?", (key,))
        (times,) = self._seen.execute("SELECT times FROM seen WHERE key = ?", (key,)).fetchone()
        return f"{key}-{times}"


def key_of(row: Row, ids: list[str]) -> str:
    return joined_key([next(iter(select(row, path)), "") for path in ids])


def key_of_element(record: etree._Element, ids: list[str]) -> str:
    return joined_key([first_found(record, [path]) for path in ids])


def first_found(record: etree._Element, paths: Iterable[str]) -> str:
    """The first text that any of these XPaths finds."""
    try:
        return next((text_of(text) for path in paths for text, _ in xpath.select(record, path)), "")
    except ValueError as error:
        raise ConfigError(f"id: {error}") from error


def obvious_id(keys: Iterable[str], row: Row) -> list[str]:
    """The id column among these: one that every row must fill, or an identifier that this does."""
    present = set(keys)
    required = [name for name in ID_COLUMNS if name in present]
    return (required or [name for name in _IDENTIFIER_COLUMNS if name in row])[:1]
