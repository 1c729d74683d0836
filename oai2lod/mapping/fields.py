"""Mapping without a stylesheet: by a source's `fields`, or by the names of a row's columns."""

import re

from lxml import etree

from oai2lod import iris, xpath
from oai2lod import row as rows
from oai2lod.config.fields import FieldMap, own_field
from oai2lod.errors import RecordError
from oai2lod.namespaces import is_published
from oai2lod.notes import Notes
from oai2lod.record import Record, Value
from oai2lod.xslt import xml_parser

_DATES = {"dc:date", "dcterms:date", "dcterms:created", "dcterms:issued"}
_ALWAYS_TEXT = {"dc:title", "dcterms:title", "dcterms:alternative", "dc:creator", *_DATES}
_URL = re.compile(r"(?i)(?:https?|ftp)://\S+")
# A URL whose file name has spaces. Other text that starts with a URL is a sentence.
_FILE_URL = re.compile(r"(?i)(?:https?|ftp)://[^\s/]+/[^:;,\n]*\w\.(?:jpe?g|png|gif|tiff?|pdf)")
_LOCAL_DATE = re.compile(
    r"(?:\d\d?[-./ ]\w{1,3}[-./ ]\d{2,4}|\d{4}[./]\d\d?[./]\d\d?)(?: \d.*)?|[1-6]\d{4}"
)
_YEAR_AS_FLOAT = re.compile(r"-?\d{3,4}\.0")


def parsed(payload: bytes | None) -> etree._Element:
    try:
        return etree.fromstring(payload or b"", xml_parser())
    except etree.XMLSyntaxError as error:
        raise RecordError(f"the record is not well-formed XML: {error.msg}") from error


def map_by_fields(payload: etree._Element, fields: FieldMap, record: Record) -> None:
    """Fill exactly these fields. Raises RecordError."""
    row = rows.from_xml(payload) if etree.QName(payload).namespace == rows.NAMESPACE else None
    for name, rules in fields.items():
        for rule in rules:
            if row is not None:
                found = [(text, "") for text in rows.select(row, rule.origin)]
            else:
                try:
                    found = xpath.select(payload, rule.origin)
                except ValueError as error:
                    raise RecordError(f'fields."{name}": {error}') from error
            for text, language in found:
                _add(record, name, text, iris.repair_language(language), rule.split)


def map_by_names(payload: etree._Element, record: Record) -> None:
    """Columns named like Dublin Core fill its fields. Every column is a working field too."""
    for column, text in rows.flattened(rows.from_xml(payload)):
        name, language = own_field(column)
        if name:
            # DSpace, whose column names have dots, writes `||` between values.
            _add(record, name, text, language, "||" if "." in column else None)
        if not column.startswith("<"):
            record.add(column.replace(":", "_"), Value(text))


def note_odd_dates(record: Record, notes: Notes) -> None:
    """A spreadsheet saves dates in its owner's habit, and 01/02/2024 is not ours to guess."""
    for name in _DATES & record.fields.keys():
        for text in filter(_LOCAL_DATE.fullmatch, record.texts(name)):
            kind = "a date that is not year-month-day stays so, unless `normalize_date` reads it"
            notes.add(kind, f"{record.identifier}: {text}")


def _add(record: Record, name: str, text: str, language: str, split: str | None) -> None:
    for part in text.split(split) if split else (text,):
        if part := part.strip():
            record.add(name, _value(name, part, language))


def _value(name: str, text: str, language: str) -> Value:
    if name in _DATES and _YEAR_AS_FLOAT.fullmatch(text):
        return Value(text[:-2])
    if (
        "://" in text
        and name not in _ALWAYS_TEXT
        and is_published(name)
        and (_URL.fullmatch(text) or _FILE_URL.fullmatch(text))
        and (iri := iris.repair_iri(text))
    ):
        return Value.iri(iri)
    return Value(text, language)
