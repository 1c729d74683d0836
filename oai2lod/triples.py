"""Writing triples as RDF/XML.

Oxigraph's writer emits ill-formed XML for a class such as `…/aat/300033618`, and bare carriage
returns, which parsers read as line feeds.
"""

import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from itertools import groupby
from typing import IO

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from oai2lod.namespaces import PREFIXES
from oai2lod.text import xml_attribute, xml_safe, xml_text

_RDF = PREFIXES["rdf"]
_STRING = PREFIXES["xsd"] + "string"
_NAME_START = "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u3001-\ud7ff"
_SPLIT = re.compile(f"(.+?)([{_NAME_START}][{_NAME_START}0-9.\u00b7\u0300-\u036f-]*)")
# The syntax's own words, which it cannot use as properties.
_RESERVED = frozenset(
    _RDF + name
    for name in (
        *("RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description"),
        *("li", "aboutEach", "aboutEachPrefix", "bagID"),
    )
)


@lru_cache(maxsize=4096)
def split(predicate: str) -> tuple[str, str] | None:
    """A property's namespace and local name, or None if RDF/XML cannot write it."""
    match = _SPLIT.fullmatch(predicate)
    return (match[1], match[2]) if match and predicate not in _RESERVED else None


def write_rdfxml(
    triples: Iterable[Triple | Quad], output: IO[bytes], prefixes: Mapping[str, str]
) -> None:
    """Raises ValueError for a triple that RDF/XML cannot express."""
    known = {namespace: prefix for prefix, namespace in {**prefixes, "rdf": _RDF}.items()}

    @cache
    def tags(predicate: str) -> tuple[str, str]:
        if not (parts := split(predicate)):
            raise ValueError(f"RDF/XML cannot express the property <{predicate}>; ask for Turtle")
        namespace, local = parts
        if namespace in known:
            return f"{known[namespace]}:{local}", f"{known[namespace]}:{local}"
        return f'p:{local} xmlns:p="{xml_attribute(namespace)}"', f"p:{local}"

    declared = "".join(f'\n    xmlns:{p}="{xml_attribute(iri)}"' for iri, p in known.items())
    output.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{declared}>\n'.encode())
    for subject, group in groupby(triples, lambda triple: triple.subject):
        said = [(each.predicate.value, each.object) for each in group]
        start = end = "rdf:Description"
        predicate, kind = said[0]
        if predicate == _RDF + "type" and isinstance(kind, NamedNode) and split(kind.value):
            start, end = tags(kind.value)
            del said[0]
        lines = [f"  <{start} {_reference('about', subject)}>"]
        lines += [f"    {_property(*tags(predicate), term)}" for predicate, term in said]
        output.write("\n".join([*lines, f"  </{end}>\n"]).encode())
    output.write(b"</rdf:RDF>\n")


def _reference(attribute: str, term: object) -> str:
    if isinstance(term, NamedNode):
        return f'rdf:{attribute}="{xml_attribute(term.value)}"'
    if isinstance(term, BlankNode):
        return f'rdf:nodeID="b{term.value}"'
    raise ValueError(f"RDF/XML cannot express {term}; ask for Turtle")


def _property(start: str, end: str, term: object) -> str:
    if not isinstance(term, Literal) or xml_safe(term.value) != term.value:
        return f"<{start} {_reference('resource', term)}/>"
    if term.language:
        start += f' xml:lang="{term.language}"'
    elif term.datatype.value != _STRING:
        start += f' rdf:datatype="{xml_attribute(term.datatype.value)}"'
    return f"<{start}>{xml_text(term.value)}</{end}>"
