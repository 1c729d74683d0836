"""Records and sets as triples, and triples in each RDF syntax."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from io import BytesIO
from typing import IO, NamedTuple

import pyoxigraph
from pyoxigraph import RdfFormat

from oai2lod import iris
from oai2lod.namespaces import PREFIXES, field_iri, is_published, prefixes
from oai2lod.record import Fields, Record, SetInfo, Value
from oai2lod.triples import write_rdfxml


class Syntax(NamedTuple):
    name: str
    label: str
    # The first is the one that we answer with, unless a client asks for another.
    media_types: tuple[str, ...]
    writer: RdfFormat


SYNTAXES = {
    syntax.name: syntax
    for syntax in (
        Syntax("ttl", "Turtle", ("text/turtle", "application/x-turtle"), RdfFormat.TURTLE),
        Syntax("rdfxml", "RDF/XML", ("application/rdf+xml", "application/xml"), RdfFormat.RDF_XML),
        Syntax("jsonld", "JSON-LD", ("application/ld+json", "application/json"), RdfFormat.JSON_LD),
        Syntax("nt", "N-Triples", ("application/n-triples", "text/plain"), RdfFormat.N_TRIPLES),
        Syntax("n3", "N3", ("text/n3", "text/rdf+n3"), RdfFormat.TURTLE),
    )
}
ALIASES = {"xml": "rdfxml", "turtle": "ttl", "text": "nt", "json": "jsonld"}

_VOCABULARY = PREFIXES["oai2lod"]
_ESCAPED = re.compile(r'["\\\x00-\x1f\x7f\x85\u2028\u2029]')
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}


def syntax_named(name: str) -> Syntax | None:
    return SYNTAXES.get(ALIASES.get(name.lower(), name.lower()))


def _escape(match: re.Match[str]) -> str:
    return _ESCAPES.get(match[0]) or f"\\u{ord(match[0]):04X}"


def _term(value: Value, base: str, item: str) -> str:
    text, language, datatype, is_iri = value
    if is_iri:
        return f"<{iris.absolute(text, base, item)}>"
    if '"' in text or "\\" in text or not text.isprintable():
        text = _ESCAPED.sub(_escape, text)
    if language:
        # The triple store lowers tags, and every view should give the same graph.
        return f'"{text}"@{language.lower()}'
    return f'"{text}"^^<{datatype}>' if datatype else f'"{text}"'


@lru_cache(maxsize=4096)
def _predicate(name: str, base: str) -> str:
    return iris.absolute(field_iri(name), base) if is_published(name) else ""


def describe(subject: str, fields: Fields, base: str, item: str = "") -> str:
    """N-Triples for one subject. `item` is the absolute IRI that `#…` is relative to."""
    return _about(iris.absolute(subject, base, item), _statements(fields, base, item))


def _statements(fields: Fields, base: str, item: str) -> list[str]:
    found = {
        f"<{predicate}> {_term(value, base, item)}": None
        for name, values in fields.items()
        if (predicate := _predicate(name, base))
        for value in values
    }
    return list(found)


def _about(subject: str, statements: Sequence[str]) -> str:
    return f"<{subject}> " + f" .\n<{subject}> ".join(statements) + " .\n" if statements else ""


@lru_cache(maxsize=4096)
def _membership(specs: tuple[str, ...], base: str) -> tuple[str, ...]:
    """The predicates and objects that every item in these sets has."""
    sets = [base + iris.set_iri(spec) for spec in iris.with_ancestors(specs)]
    return (
        f"<{PREFIXES['rdf']}type> <{_VOCABULARY}Item>",
        *(f"<{_VOCABULARY}{name}> <{iri}>" for iri in sets for name in ("set", "setSpec")),
    )


def ntriples(record: Record, base: str) -> str:
    """Everything that is published about an item."""
    item = base + iris.item_iri(record.identifier)
    parts = [
        _about(item, [*_membership(record.sets, base), *_statements(record.fields, base, item)])
    ]
    parts += [describe(iri, node, base, item) for iri, node in record.nodes.items()]
    return "".join(parts)


def unplaced_ntriples(record: Record) -> bytes:
    """The same for any base URL, which `placed` then fills in."""
    return ntriples(record, iris.ANY_BASE).encode()


def placed(triples: bytes, base: str) -> bytes:
    return triples.replace(iris.ANY_BASE.encode(), base.encode())


def set_ntriples(info: SetInfo, base: str) -> str:
    fields = {
        "rdf:type": [Value.iri(_VOCABULARY + "Set")],
        "oai2lod:setSpec": [Value(info.spec)],
        "oai2lod:setName": [Value(info.name)],
    }
    if info.description:
        fields["oai2lod:setDescription"] = [Value(info.description)]
    if parent := info.spec.rpartition(":")[0]:
        fields["dcterms:isPartOf"] = [Value.iri(iris.set_iri(parent))]
    return describe(iris.set_iri(info.spec), fields, base)


def convert(triples: str, syntax: str, base: str) -> bytes:
    """N-Triples in another syntax, declaring only the prefixes that it uses."""
    if syntax == "nt":
        return triples.encode()
    used = {prefix: iri for prefix, iri in prefixes(base).items() if f"<{iri}" in triples}
    if ".>" in triples:
        # rdflib cannot read a prefixed name that ends in a dot.
        dotted = re.findall(r"<([^<>\s]*\.)>", triples)
        used = {p: iri for p, iri in used.items() if not any(d.startswith(iri) for d in dotted)}
    output = BytesIO()
    _serialize([triples], output, syntax, used)
    return output.getvalue()


def write(chunks: Iterable[str], output: IO[bytes], syntax: str, base: str) -> None:
    """Stream pieces of N-Triples to a file as one document."""
    if syntax == "nt":
        output.writelines(chunk.encode() for chunk in chunks)
    else:
        _serialize(chunks, output, syntax, prefixes(base))


def _serialize(chunks: Iterable[str], output: IO[bytes], syntax: str, used: dict[str, str]) -> None:
    quads = (
        quad
        for chunk in chunks
        for quad in pyoxigraph.parse(chunk, RdfFormat.N_TRIPLES, lenient=True)
    )
    if syntax == "rdfxml":
        write_rdfxml(quads, output, used)
    else:
        # In JSON-LD a prefix would change the meaning of a harvested IRI such as `dc:1234`.
        declared = None if syntax == "jsonld" else used
        pyoxigraph.serialize(quads, output, SYNTAXES[syntax].writer, prefixes=declared)
