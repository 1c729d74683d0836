"""A query as tokens in one plain spelling, which no server can read differently from us.

Comments and the prologue are gone, IRIs are absolute, and text is in one kind of quotes.
"""

import re
from collections.abc import Iterator, Sequence

from pyoxigraph import NamedNode, RdfFormat, parse

from oai2lod.graph.guard import BadQuery

_CODE = r"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}"
_PART = r"\w\u00b7\u0300-\u036f\u203f\u2040"
_LOCAL = rf"[{_PART}:-]|%[0-9A-Fa-f]{{2}}|\\[_~.!$&'()*+,;=/?#@%-]"
_TOKEN = re.compile(
    "|".join(
        f"(?P<{kind}>{pattern})"
        for kind, pattern in {
            "space": r"[ \t\r\n]+|#[^\r\n]*",
            "long": "|".join(rf"{q * 3}(?:{q}{{0,2}}+(?:[^{q}\\]|\\.))*+{q * 3}" for q in "\"'"),
            "short": "|".join(rf"{q}(?:[^{q}\\\r\n]|\\.)*+{q}" for q in "\"'"),
            # Not in `?a<1&&?b>2`.
            "iri": rf'<(?![^:>&|]*+(?:&&|\|\|))(?:[^<>"{{}}|^`\\\x00-\x20]|{_CODE})*+>',
            "variable": rf"[?$][{_PART}]+",
            "blank": rf"_:(?:\.*+[{_PART}-])++",
            "name": rf"(?:[^\W\d_](?:\.*+[{_PART}-])*+)?:(?:(?![.-])(?:\.*+(?:{_LOCAL}))++)?",
            "tag": r"@[A-Za-z]+(?:-[A-Za-z0-9]+)*",
            "number": r"[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+|[0-9]*\.?[0-9]+)",
            "word": r"[A-Za-z][A-Za-z0-9_]*",
            "sign": r"\^\^|&&|\|\||[!<>]=|[{}()\[\],;.|/^?*+!=<>-]",
        }.items()
    ),
    re.DOTALL,
)
_ESCAPE = re.compile(rf"{_CODE}|\\.")
_MEANINGS = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f"}
_SPELLINGS = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})
# Those of a SPARQL 1.1 query, without SERVICE.
_WORDS = """
    BASE PREFIX SELECT CONSTRUCT DESCRIBE ASK DISTINCT REDUCED AS FROM NAMED WHERE GROUP BY HAVING
    ORDER ASC DESC LIMIT OFFSET VALUES UNDEF OPTIONAL GRAPH BIND MINUS UNION FILTER IN NOT EXISTS
    COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT SEPARATOR STR LANG LANGMATCHES DATATYPE BOUND IRI URI
    BNODE RAND ABS CEIL FLOOR ROUND CONCAT SUBSTR STRLEN REPLACE UCASE LCASE ENCODE_FOR_URI CONTAINS
    STRSTARTS STRENDS STRBEFORE STRAFTER YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ NOW UUID
    STRUUID MD5 SHA1 SHA256 SHA384 SHA512 COALESCE IF STRLANG STRDT SAMETERM ISIRI ISURI ISBLANK
    ISLITERAL ISNUMERIC REGEX a true false
"""
_KEYWORDS = {word.upper(): word for word in _WORDS.split()}
# Oxigraph takes no space between these functions and their brackets.
_UNSPACED = ("BNODE", "COALESCE", "CONCAT")


def tokens(query: str, prefixes: dict[str, str], base: str) -> list[str]:
    """For a query that the built-in store's parser has accepted. Raises BadQuery."""
    found: list[str] = []
    prefixes, scanned = dict(prefixes), _scan(query)
    try:
        for kind, text in scanned:
            match kind, text.upper():
                case "word", "BASE":
                    base = _absolute(next(scanned)[1], base)
                case "word", "PREFIX":
                    prefix = next(scanned)[1][:-1]
                    prefixes[prefix] = _absolute(next(scanned)[1], base)
                case "word", word:
                    found.append(_KEYWORDS[word])
                case "iri", _:
                    found.append(f"<{_absolute(text, base)}>")
                case "name", _:
                    prefix, _, local = text.partition(":")
                    found.append(str(NamedNode(prefixes[prefix] + local.replace("\\", ""))))
                case "long" | "short", _:
                    found.append(_quoted(text[3:-3] if kind == "long" else text[1:-1]))
                case "variable", _:
                    found.append(f"?{text[1:]}")
                case "tag", _:
                    # That is how they are stored, and not every server ignores their case.
                    found[-1] += text.lower()
                case _:
                    found.append(text)
    except (LookupError, StopIteration, SyntaxError, ValueError):
        raise _foreign(text) from None
    return found


def joined(tokens: Sequence[str]) -> str:
    return "".join(token if token in _UNSPACED else f"{token} " for token in tokens)


def tightened(query: str) -> str:
    """With any space before those brackets moved behind them. All else stays where it was."""
    pieces: list[str] = []
    at, bracket = 0, None
    while token := _TOKEN.match(query, at):
        pieces.insert(bracket if bracket and token[0] == "(" else len(pieces), token[0])
        if token.lastgroup != "space":
            bracket = len(pieces) if token[0].upper() in _UNSPACED else None
        at = token.end()
    return "".join(pieces) + query[at:]


def _scan(query: str) -> Iterator[tuple[str, str]]:
    at = 0
    while at < len(query):
        if not (token := _TOKEN.match(query, at)):
            raise _foreign(query[at:])
        at = token.end()
        if token.lastgroup != "space":
            yield str(token.lastgroup), token[0]


def _foreign(text: str) -> BadQuery:
    return BadQuery(f"only SPARQL 1.1 is passed on to the triple store, and {text[:40]!r} is not")


def _absolute(iri: str, base: str) -> str:
    (quad,) = parse(f"{iri} a {iri} .", RdfFormat.TURTLE, base_iri=base)
    return str(quad.subject)[1:-1]


def _quoted(spelled: str) -> str:
    def meaning(escape: re.Match[str]) -> str:
        sign = escape[0][1]
        return chr(int(escape[0][2:], 16)) if sign in "uU" else _MEANINGS.get(sign, sign)

    text = _ESCAPE.sub(meaning, spelled)
    # A server written in C may take it for the end of the query.
    if "\0" in text:
        raise BadQuery("a text with the character U+0000 is not passed on to the triple store")
    return f'"{text.translate(_SPELLINGS)}"'
