"""Plain oai_dc, read in a quarter of the time that its stylesheet takes.

Most records anywhere are of this kind. The stylesheet says what is right: a record with anything
unusual in it is left to that, and a test holds the two to the same result.
"""

import re

from lxml import etree

from oai2lod.mapping.rdfxml import LANG, Reader
from oai2lod.namespaces import OAI, PREFIXES, PROPERTIES
from oai2lod.notes import Notes
from oai2lod.record import Record, Value

_NAMESPACE = f"{OAI}oai_dc/".encode()
_ROOT = f"{{{OAI}oai_dc/}}dc"
_FIELDS = {f"{{{PREFIXES['dc']}}}{element}": name for element, name in PROPERTIES["dc"].items()}
_ALWAYS_TEXT = ("dc:title", "dc:creator", "dc:date")
_ONE_URL = re.compile(r"[ \t\r\n]*(?ai:https?|ftp)://(?!.*[;,|]http)[^ \t\r\n\xa0]*[ \t\r\n\xa0]*")
_USUAL_TAG = re.compile(r"(?!none$)[\w-]+", re.ASCII)


def read(identifier: str, payload: bytes, parser: etree.XMLParser, notes: Notes) -> Record | None:
    """None if this is not plain oai_dc."""
    if _NAMESPACE not in payload[:1000] or not payload[1:2].isalpha():
        return None
    try:
        root = etree.fromstring(payload, parser)
    except etree.XMLSyntaxError:
        return None
    if root.tag != _ROOT or _is_text(root.text) or any("lang" in key for key in root.attrib):
        return None
    reader = Reader(identifier, own := Notes())
    fields, make = reader.record.fields, tuple.__new__
    for element in root:
        name, raw, language = _FIELDS.get(element.tag), element.text or "", ""  # type: ignore[arg-type]
        if name is None or len(element) or ((tail := element.tail) and _is_text(tail)):
            return None
        if attributes := element.items():
            (key, language), *others = attributes
            if others or key != LANG or not _USUAL_TAG.fullmatch(language):
                return None
        if "://" in raw and name not in _ALWAYS_TEXT and _ONE_URL.fullmatch(raw):
            value = reader.reference(raw, element)
        elif language:
            value = reader.literal(raw.strip(), language)
        else:
            value = make(Value, (raw.strip(), "", "", False))
        if not value[0]:
            continue
        if name in fields:
            fields[name].append(value)
        else:
            fields[name] = [value]
    if own.kinds:
        notes.merge(own)
    return reader.finished()


def _is_text(text: str | None) -> bool:
    return bool(text and text.strip(" \t\r\n"))
