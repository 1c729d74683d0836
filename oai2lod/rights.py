"""Recognising Creative Commons licences and RightsStatements.org statements, however written."""

import re
import tomllib
from functools import lru_cache
from typing import NamedTuple

from oai2lod.resources import VOCAB

FIELDS = ("edm:rights", "dc:rights", "dcterms:rights", "dcterms:license", "dcterms:accessRights")

_TABLE = tomllib.loads((VOCAB / "rights.toml").read_text(encoding="utf-8"))
_CC = "http://creativecommons.org/"
_ZERO, _MARK = f"{_CC}publicdomain/zero/1.0/", f"{_CC}publicdomain/mark/1.0/"
_LICENCES = ("by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd")
_MAX_NAME = 250

_ADDRESS = re.compile(
    r"(?i)(?<![\w.-])(?:https?://)?(?:www\.)?"
    r"(creativecommons\.org|rightsstatements\.org|europeana\.eu(?=/rights/))/([^\s<>\"'()\[\],;]*)"
)
# The words for each condition of a licence.
_TERMS = {
    "by": re.compile(r"\b(?:attribution|cc ?by)\b"),
    "nc": re.compile(r"\b(?:non ?commercial|nc)\b"),
    "sa": re.compile(r"\b(?:share ?alike|sa)\b"),
    "nd": re.compile(r"\b(?:no ?deriv(?:s|atives?)?(?: works)?|nd)\b"),
}
_FILLER = re.compile(
    r"^this \w+ is (?:licen[sc]ed|distributed|published|available) under (?:the terms of )?"
    r"(?:an? |the )?|\b(?:(?:creative commons|cc|(?:public )?licen[sc]e|version)\b|v(?= ?\d))"
)


class Found(NamedTuple):
    iri: str
    # False if the text says more than this.
    whole: bool


def _words(text: str) -> str:
    return " ".join(re.findall(r"\d\.\d|[^\W_]+?(?=\d\.\d)|[^\W_]+", text.lower()))


def _statement(code: str) -> str:
    return f"http://rightsstatements.org/vocab/{code}/1.0/"


_STATEMENTS = _TABLE["statements"]
_BY_CODE = {code.lower(): _statement(code) for code in _STATEMENTS}
_BY_NAME = {_words(entry["name"]): _statement(code) for code, entry in _STATEMENTS.items()}
_BY_FORMER = {
    old: _statement(code) for code, entry in _STATEMENTS.items() for old in entry.get("former", ())
}
_PORTS = {name: port for port, names in _TABLE["jurisdictions"].items() for name in names}


def europeana_accepts(iri: str) -> bool:
    """For an IRI that `recognise` gave."""
    return iri.startswith(_CC) or bool(_STATEMENTS[iri.split("/")[-3]].get("europeana"))


@lru_cache(maxsize=1024)
def recognise(text: str) -> Found | None:
    """The one statement that a text makes. A licence without its version is none."""
    addresses = list(_ADDRESS.finditer(text))
    if not addresses:
        iri = _from_name(_words(text)) if len(text) <= _MAX_NAME else None
        return Found(iri, True) if iri else None
    iris = {_from_address(match[1].lower(), match[2].lower()) for match in addresses}
    iri = iris.pop() if len(iris) == 1 else None
    rest = _words(_ADDRESS.sub(" ", text))
    if iri is None or _contradicts(rest, iri):
        return None
    return Found(iri, not rest)


def _contradicts(words: str, iri: str) -> bool:
    """Publishers name one licence for the article, and link another for its data."""
    if not iri.startswith(_CC):
        return False
    conditions = iri.split("/")[4].split("-")
    return any(term.search(words) and name not in conditions for name, term in _TERMS.items())


def _from_address(site: str, path: str) -> str | None:
    path = re.split(r"[?#]", path)[0].rstrip(".:")
    path = re.sub(r"/(?:deed|legalcode|rdf)(?:[.-][\w.-]*)?/?$", "", path)
    parts = list(filter(None, path.split("/")))
    match site, parts:
        case "creativecommons.org", ["publicdomain", "zero" | "mark" as tool, "1.0"]:
            return _ZERO if tool == "zero" else _MARK
        case "creativecommons.org", ["licenses", conditions, version, *port] if len(port) < 2:
            return _licence(conditions, version, "".join(port))
        case "rightsstatements.org", ["vocab" | "page" | "data", code, "1.0"]:
            return _BY_CODE.get(code)
        case "europeana.eu", ["rights", code]:
            return _BY_FORMER.get(code)
    return None


def _from_name(words: str) -> str | None:
    if words in _BY_NAME:
        return _BY_NAME[words]
    words = re.sub(r"\b(?:cc ?0|(?:cc|creative commons) ?zero)\b", "cc0", words)
    words = re.sub(r"\b(?:cc ?|creative commons )by\b", "attribution", words)
    words = " ".join(_FILLER.sub(" ", words).split())
    if re.fullmatch(r"cc0(?:cc0|1\.0|universal|public domain dedication| )*", words):
        return _ZERO
    if re.fullmatch(r"public domain mark(?: 1\.0)?(?: universal)?", words):
        return _MARK
    conditions = [name for name, term in _TERMS.items() if term.search(words)]
    for term in _TERMS.values():
        words = term.sub(" ", words)
    versions = set(re.findall(r"\d\.\d", words))
    # "Attribution 3.0 Germany (CC BY 3.0 DE)" gives its jurisdiction twice.
    places = [" ".join(part.split()) for part in re.split(r"\d\.\d", words) if part.strip()]
    ports = {_PORTS.get(place, place) for place in places} or {""}
    if len(versions) != 1 or len(ports) != 1:
        return None
    return _licence("-".join(conditions), versions.pop(), ports.pop())


def _licence(conditions: str, version: str, port: str) -> str | None:
    if conditions == "by-nd-nc":
        conditions = "by-nc-nd"
    if conditions not in _LICENCES or port not in _TABLE["ports"].get(version, ()):
        return None
    return f"{_CC}licenses/{conditions}/{version}/{port and port + '/'}"
