"""Sorting by keys that are held in memory, in the order of the terms that they stand for.

The store reads both texts from disk again at each comparison, unless they are not in it. A text
keeps its place when the least character is added, and an IRI when its bytes are spelt in hex.
Only the order of a text and a typed literal with the same spelling, which SPARQL leaves open, can
differ from the store's own.
"""

import re
from typing import Any

from pyoxigraph import NamedNode

_IN_HEX = NamedNode("urn:oai2lod:in-hex")
_VALUE = r"[?$]\w++|STR\s*\(\s*[?$]\w++\s*\)"
_CONDITION = re.compile(rf"({_VALUE})|(ASC|DESC)\s*\(\s*({_VALUE})\s*\)", re.ASCII | re.IGNORECASE)
# Nothing in it can close a literal or an IRI, so at a query's end it is not inside either.
_LAST_CLAUSES = re.compile(
    rf"(?<=[\s}}])ORDER\s+BY((?:\s*+(?:{_CONDITION.pattern}))+)"
    r"(?:\s*+(?:LIMIT|OFFSET)\s*\d+)*+\s*+\Z",
    re.ASCII | re.IGNORECASE,
)
_LINE_END = re.compile("[\r\n]")


def with_keys(query: str) -> str:
    """The query with keys in its last ORDER BY, if that holds only variables and their STR."""
    if not (found := _LAST_CLAUSES.search(query)):
        return query
    start, end = found.span(1)
    # It may begin in a comment, which does no harm if it ends there too.
    line = _LINE_END.split(query[: found.start()])[-1]
    if "#" in line and _LINE_END.search(query, found.start(), end):
        return query
    return query[:start] + _CONDITION.sub(_keyed, found[1]) + query[end:]


def _keyed(condition: re.Match[str]) -> str:
    value, direction = condition[1] or condition[3], condition[2] or "ASC"
    text = f'CONCAT({value}, "\\u0000")'
    if value.endswith(")"):
        return f" {direction}({text})"
    # The term itself comes second, for texts that differ only in their language.
    key = f"COALESCE({text}, IF(isIRI({value}), {_IN_HEX}({value}), {value}))"
    return f" {direction}({key}) {direction}({value})"


def _in_hex(iri: Any) -> NamedNode:
    return NamedNode("hex:" + iri.value.encode().hex())


FUNCTIONS: dict[NamedNode, Any] = {_IN_HEX: _in_hex}
