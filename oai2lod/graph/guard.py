"""Keeping `SERVICE` out of queries. The store would make the request, and has no switch."""

import re
import secrets

from pyoxigraph import Store

from oai2lod.errors import Oai2lodError

_KEYWORD = re.compile("service", re.IGNORECASE | re.ASCII)
_ESCAPE = re.compile(r"\\(?:u00|U000000)([46][1-9A-Fa-f]|[57][0-9Aa])")
# Good enough to word a refusal, and used for nothing else.
_NOT_SYNTAX = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|<[^<>\s]*>|#.*|[?$:][\w-]+""")
_UPDATE = re.compile(r"\b(INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY)\b(?!:)", re.I)

NO_UPDATES = "this endpoint answers queries only; updates are refused"


class BadQuery(Oai2lodError):
    """The query is wrong, or asks for something that is refused."""


def refuse_service(query: str, prefixes: dict[str, str], base: str) -> None:
    """Raise BadQuery if the store might take the word "service" in this query for the keyword.

    Its own parser decides: renamed to a word that the query cannot know, a variable, IRI, literal
    or prefix still parses, and the keyword does not.
    """
    spelled_out = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), query)
    for text in dict.fromkeys((query, spelled_out)):
        if _KEYWORD.search(text):
            try:
                Store().query(_renamed(text), prefixes=prefixes, base_iri=base)
            except SyntaxError as error:
                if _KEYWORD.search(_NOT_SYNTAX.sub(" ", text)):
                    raise BadQuery("SERVICE is refused: this endpoint calls no others") from error
                raise syntax_error(query, error) from error


def _renamed(query: str) -> str:
    word = "service"
    while word in query.lower() or word == "service":
        # The same first and last letter keep escapes such as `\t` and `%2e` as they were.
        word = "s" + "".join(secrets.choice("ghjkmqwxyz") for _ in range(5)) + "e"

    def in_same_case(match: re.Match[str]) -> str:
        pairs = zip(match[0], word, strict=True)
        return "".join(new.upper() if old.isupper() else new for old, new in pairs)

    return _KEYWORD.sub(in_same_case, query)


def syntax_error(query: str, error: SyntaxError) -> BadQuery:
    if _UPDATE.search(_NOT_SYNTAX.sub(" ", query)):
        return BadQuery(NO_UPDATES)
    return BadQuery(f"the query is not valid SPARQL: {' '.join(str(error).split())[:400]}")
