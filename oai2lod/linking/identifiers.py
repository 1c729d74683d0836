"""Identifiers of works, in one spelling. An ISSN names a journal, so it is never one of them."""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from oai2lod.record import Record

# Fields that identify the item itself, with the label that their bare values lack.
FIELDS = {
    "dc:identifier": "",
    "dcterms:identifier": "",
    "bibo:doi": "",
    "bibo:uri": "",
    "edm:isShownAt": "",
    "bibo:handle": "hdl:",
    "bibo:pmid": "pmid:",
    "bibo:isbn": "isbn:",
    "bibo:isbn10": "isbn:",
    "bibo:isbn13": "isbn:",
}

# Two works have different ones. Each repository gives its copy a handle of its own.
DISTINCTIVE = ("DOI", "PMID", "arXiv", "ISBN")

_DOI = re.compile(r"(?<![\w.])10\.\d{4,9}/[^\s\"?]+")
_HANDLE = re.compile(r"(?:hdl\.handle\.net/|/handle/|\bhdl[:/]\s*)(\d[\w.]*/[^\s?#]+)")
_PMID = re.compile(r"(?:\bpmid[:/ ]\s*|pubmed(?:\.ncbi\.nlm\.nih\.gov)?/)(\d{1,9})\b")
_ARXIV = re.compile(r"arxiv(?:\.org/abs/|[:.])(\d{4}\.\d{4,5}|[a-z.-]+/\d{7})")
_ISBN = re.compile(r"(?:^|isbn(?:-?1[03])?[:/ ]*)((?:97[89][ -]?)?(?:\d[ -]?){9}[\dx])(?![\w-])")
# Every DSpace that was never given a handle prefix numbers its items under this one.
_UNREGISTERED = "123456789/"


def identifiers(record: Record) -> tuple[str, ...]:
    """Each as its kind, a space and its value: "DOI 10.1000/182"."""
    found = {
        identifier
        for name, label in FIELDS.items()
        for value in record.values(name)
        for identifier in _read(label + unquote(value.text[:2000]).strip().lower())
    }
    return tuple(sorted(found))


def of_kind(found: tuple[str, ...], kind: str) -> set[str]:
    return {identifier for identifier in found if identifier.startswith(kind)}


def _read(text: str) -> Iterator[str]:
    if match := _ARXIV.search(text):
        yield f"arXiv {match[1]}"
    elif match := _DOI.search(text):
        yield f"DOI {_trimmed(match[0])}"
    elif (match := _HANDLE.search(text)) and not match[1].startswith(_UNREGISTERED):
        yield f"handle {_trimmed(match[1])}"
    if match := _PMID.search(text):
        yield f"PMID {match[1]}"
    for written in _ISBN.findall(text):
        if isbn := _isbn13(re.sub("[ -]", "", written)):
            yield f"ISBN {isbn}"


def _trimmed(value: str) -> str:
    """Without the punctuation of the sentence around it."""
    value = value.rstrip(".,;/]>")
    return value[:-1] if value.endswith(")") and value.count(")") > value.count("(") else value


def _isbn13(digits: str) -> str:
    """The long form, or "" if the check digit is wrong or the number is a placeholder."""
    values = [10 if digit == "x" else int(digit) for digit in digits]
    if len(set(values)) == 1:
        return ""
    if len(values) == 10:
        if sum(value * (10 - place) for place, value in enumerate(values)) % 11:
            return ""
        body = [9, 7, 8, *values[:9]]
    else:
        body = values[:12]
    check = -sum(value * (3 if place % 2 else 1) for place, value in enumerate(body)) % 10
    return "".join(map(str, [*body, check])) if len(values) == 10 or check == values[12] else ""
