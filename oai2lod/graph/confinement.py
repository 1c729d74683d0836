"""Keeping a query to standard SPARQL and to our own triples, on a server that offers more."""

from collections.abc import Sequence
from uuid import uuid4

from pyoxigraph import Store

from oai2lod.graph.guard import BadQuery
from oai2lod.graph.tokens import joined
from oai2lod.namespaces import PREFIXES

_TYPES = "string boolean integer decimal float double dateTime date time gYear gYearMonth duration"
_CASTS = {f"<{PREFIXES['xsd']}{name}>" for name in _TYPES.split()}
# Servers run code for these even in the place of a property.
_MAGIC = (
    *("bif:", "sql:", "http://www.openlinksw.com/"),
    *("java:", "http://jena.apache.org/", "http://jena.hpl.hp.com/"),
    *("http://www.bigdata.com/", "http://www.ontotext.com/"),
)


def confined(tokens: Sequence[str]) -> list[str]:
    """The same query for a dataset with no named graphs. It has no FROM. Raises BadQuery."""
    for token in tokens:
        if token[0] == "<" and token[1:].lower().startswith(_MAGIC):
            raise BadQuery(f"{token} is refused: it belongs to a triple store's own extensions")
    if not _parses(tokens):
        raise BadQuery("this is not SPARQL 1.1, which alone is passed on to the triple store")
    _refuse_functions(tokens)
    return _without_graphs(tokens)


def _parses(tokens: Sequence[str]) -> bool:
    try:
        Store().query(joined(tokens))
    except (SyntaxError, RuntimeError):
        return False
    return True


def _refuse_functions(tokens: Sequence[str]) -> None:
    """An IRI before `(` may also be a subject before a path, or a property before a list.

    The parser decides: a text can stand for the one and `a` for the other, but not for a function.
    """
    suspects = {
        at
        for at, token in enumerate(tokens[:-1])
        if tokens[at + 1] == "(" and token[0] == "<" and token[-1] == ">" and token not in _CASTS
    }
    if suspects and not any(
        _parses([stand_in if at in suspects else token for at, token in enumerate(tokens)])
        for stand_in in ('""', "a")
    ):
        raise BadQuery("only the functions of SPARQL 1.1 are passed on to the triple store")


def _without_graphs(tokens: Sequence[str]) -> list[str]:
    """Virtuoso lets GRAPH match every graph, whatever the dataset, so the word is never sent.

    In its place stands a pattern with the same variables, which matches nothing.
    """
    nothing = f"<urn:uuid:{uuid4()}>"
    spelled: list[str] = []
    opened: list[bool] = []
    for at, token in enumerate(tokens):
        spelled += ["{", tokens[at + 1], nothing] if token == "GRAPH" else [token]
        if token == "{":
            opened.append(at > 1 and tokens[at - 2] == "GRAPH")
        elif token == "}" and opened.pop():
            spelled.append("}")
    return spelled
