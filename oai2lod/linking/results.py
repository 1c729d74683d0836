"""SPARQL results in JSON or XML.

pyoxigraph would refuse a whole page for one bad IRI or language tag, which real stores hold.
"""

import re
from collections.abc import Iterable

import orjson
from lxml import etree

from oai2lod.record import Value
from oai2lod.xslt import xml_parser

_RESULTS = "{http://www.w3.org/2005/sparql-results#}"

# Blank nodes are left out, as their names last only for one reply.
Row = dict[str, Value]


def read_table(body: bytes) -> tuple[list[str], list[Row]] | None:
    """The variables and the rows, or None if this is not a whole result."""
    try:
        columns, rows = _from_xml(body) if body.lstrip().startswith(b"<") else _from_json(body)
    except (ValueError, LookupError, TypeError, AttributeError, etree.XMLSyntaxError):
        return None
    # The names go into our next query.
    named = all(isinstance(name, str) and re.fullmatch(r"\w+", name) for name in columns)
    return (columns, rows) if named else None


def _from_json(body: bytes) -> tuple[list[str], list[Row]]:
    document = orjson.loads(body)
    return list(document["head"]["vars"]), [
        _row((name, term["type"], str(term["value"])) for name, term in binding.items())
        for binding in document["results"]["bindings"]
    ]


def _from_xml(body: bytes) -> tuple[list[str], list[Row]]:
    root = etree.fromstring(body, xml_parser())
    (results,) = root.iterfind(f"{_RESULTS}results")
    return [each.attrib["name"] for each in root.iter(f"{_RESULTS}variable")], [
        _row(
            (binding.attrib["name"], etree.QName(term).localname, term.text or "")
            for binding in result.iterfind(f"{_RESULTS}binding")
            for term in binding.iterchildren(etree.Element)
        )
        for result in results.iterfind(f"{_RESULTS}result")
    ]


def _row(terms: Iterable[tuple[str, str, str]]) -> Row:
    return {
        name: Value(text, is_iri=kind == "uri")
        for name, kind, text in terms
        if kind in ("uri", "literal", "typed-literal")
    }
