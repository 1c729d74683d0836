"""Queries to start from, made from what this site holds. Making them runs none."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from oai2lod import iris
from oai2lod.archive import facets, records
from oai2lod.archive.database import Connection
from oai2lod.archive.finder import Postings
from oai2lod.namespaces import field_name
from oai2lod.record import Record, Value

_TITLED = "  OPTIONAL { ?item dc:title ?title }\n"
_WORDING = {
    "subject": ("Items about", "subjects"),
    "creator": ("Works by", "creators"),
    "type": ("Items of the type", "types"),
}


class Example(NamedTuple):
    title: str
    query: str


FIRST = Example(
    "Some items with their titles",
    f"SELECT ?item ?title WHERE {{\n  ?item a oai2lod:Item .\n{_TITLED}}}\nLIMIT 20",
)
_BY_SET = Example(
    "How many items each set has",
    "SELECT ?set ?name ?items WHERE {\n"
    "  { SELECT ?set (COUNT(*) AS ?items) WHERE { ?item oai2lod:set ?set } GROUP BY ?set }\n"
    "  ?set oai2lod:setName ?name .\n}\nORDER BY DESC(?items)\nLIMIT 100",
)
_PLACES = Example(
    "Places with their coordinates",
    "SELECT ?place ?name ?lat ?long WHERE {\n"
    "  ?place wgs84_pos:lat ?lat ;\n         wgs84_pos:long ?long .\n"
    "  OPTIONAL { ?place skos:prefLabel ?name }\n}\nLIMIT 100",
)


def examples(connection: Connection, postings: Postings, base: str) -> list[Example]:
    found, items = [FIRST], []
    for facet, (heading, plural) in _WORDING.items():
        for item, name, value in islice(_commonest(connection, postings, facet), 1):
            term = _term(value, base, base + iris.item_iri(item.identifier))
            having = (
                f"SELECT ?item ?title WHERE {{\n  ?item {name} {term} .\n{_TITLED}}}\nLIMIT 100"
            )
            counting = (
                f"SELECT ?{facet} (COUNT(*) AS ?items) WHERE {{\n  ?item {name} ?{facet} .\n}}\n"
                f"GROUP BY ?{facet}\nORDER BY DESC(?items)\nLIMIT 50"
            )
            found.append(Example(f"{heading} “{item.label(value)}”", having))
            found.append(Example(f"The commonest {plural}", counting))
            items.append(item)
    found.append(_BY_SET)
    if postings.commonest("point", postings.live, 1):
        found.append(_PLACES)
    for item in items[:1] or [each.record for each in records.page(connection, "", 0, 1)]:
        query = f"DESCRIBE <{base}{iris.item_iri(item.identifier)}>"
        found.append(Example(f"All about “{item.title or item.identifier}”", query))
    return found


def _commonest(
    connection: Connection, postings: Postings, facet: str
) -> Iterator[tuple[Record, str, Value]]:
    """An item with the facet's commonest value, the field that it is in, and its exact form."""
    for tally in postings.commonest(facet, postings.live, 1):
        for each in records.by_id(connection, [tally.example]):
            for name in facets.FIELDS[facet]:
                for value in each.record.values(name):
                    if facets.key(facet, facets.text_of(each.record, value)) == tally.key:
                        yield each.record, name, value


def _term(value: Value, base: str, item: str) -> str:
    if value.is_iri:
        return f"<{iris.absolute(value.text, base, item)}>"
    datatype = NamedNode(value.datatype) if value.datatype else None
    return str(Literal(value.text, datatype=datatype, language=value.language or None))


def _name(iri: str) -> str:
    name = field_name(iri)
    return name if name.isascii() and "." not in name else f"<{iri}>"


def of_class(iri: str) -> str:
    return (
        f"SELECT ?thing ?name WHERE {{\n  ?thing a {_name(iri)} .\n"
        "  OPTIONAL { ?thing dc:title|skos:prefLabel|oai2lod:setName ?name }\n}\nLIMIT 100"
    )


def of_property(iri: str) -> str:
    return f"SELECT ?thing ?value WHERE {{\n  ?thing {_name(iri)} ?value .\n}}\nLIMIT 100"
