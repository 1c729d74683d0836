"""MARC in XML: MARCXML, MarcXchange, UNIMARCslim and oai_marc, in any namespace or none."""

from lxml import etree

from oai2lod.sources.elements import local_name
from oai2lod.sources.marc.record import DELIMITER, Marc

RECORDS = frozenset({"record", "rec", "oai_marc"})
_LEADERS = frozenset({"leader", "lab"})
_CONTROL_FIELDS = frozenset({"controlfield", "cf", "fixfield"})
_DATA_FIELDS = frozenset({"datafield", "df", "varfield"})


def find(element: etree._Element) -> Marc | None:
    """The record that this is, or wraps."""
    candidates = (each for each in element.iter(etree.Element) if local_name(each) in RECORDS)
    return next(filter(None, map(from_element, candidates)), None)


def from_element(record: etree._Element) -> Marc | None:
    """None if this is something else, such as the `record` of OAI-PMH or SRU."""
    leader, fields = None, []
    for child in record.iterchildren(etree.Element):
        name = local_name(child)
        tag = _tag(child)
        if name in _LEADERS or (name in _CONTROL_FIELDS and tag == "LDR"):
            leader = _text(child)
        elif name in _CONTROL_FIELDS:
            fields.append((tag, _text(child).strip('"') if name == "fixfield" else _text(child)))
        elif name in _DATA_FIELDS:
            fields.append((tag, _data(child)))
    if leader is None and not fields:
        return None
    if leader is None:
        leader = (
            f"     {record.get('status', 'n')}{record.get('type', 'a')}{record.get('level', '')}"
        )
    elif len(leader) < 24 and leader.lstrip()[:3].isalpha():
        # The blanks that stood for the record's length were trimmed.
        leader = " " * 5 + leader.lstrip()
    return Marc(leader, fields)


def _data(field: etree._Element) -> str:
    subfields = []
    for each in field.iterdescendants(etree.Element):
        name = local_name(each)
        if name in ("subfield", "sf"):
            code = each.get("code") or each.get("c") or each.get("label") or " "
            subfields.append(code[0] + _text(each))
        elif name in _CONTROL_FIELDS or name in _DATA_FIELDS:
            # A field inside a linking field, which ISO 2709 starts with a subfield 1.
            start = _indicators(each) if name in _DATA_FIELDS else _text(each)
            subfields.append(f"1{_tag(each)}{start}")
    if not subfields and (loose := _text(field).strip()):
        subfields = [f"a{loose}"]
    return _indicators(field) + DELIMITER + DELIMITER.join(subfields)


def _tag(field: etree._Element) -> str:
    return (field.get("tag") or field.get("t") or field.get("id") or "").strip().zfill(3)


def _indicators(field: etree._Element) -> str:
    return "".join((field.get(f"ind{n}") or field.get(f"i{n}") or " ")[0] for n in (1, 2))


def _text(element: etree._Element) -> str:
    return "".join(element.itertext()) if len(element) else element.text or ""
