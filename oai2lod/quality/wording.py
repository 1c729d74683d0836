"""Europeana's warnings about titles and descriptions, and values that a step would mend."""

import re
from collections.abc import Iterator

from rapidfuzz.distance import Levenshtein

from oai2lod.formats.europeana import Delivery
from oai2lod.record import Record, Value
from oai2lod.steps import edtf
from oai2lod.steps.clean import cleaned
from oai2lod.steps.languages import PROSE, language_tags

LONGEST_TITLE, SHORT_DESCRIPTION = 70, 50
# In the item's language, and in the cataloguer's.
TEXTS = [name for name in PROSE if name != "dc:subject"]
TERMS = [
    *("dc:subject", "dc:type", "dc:coverage", "dc:rights", "dcterms:spatial", "dcterms:temporal"),
    *("dcterms:medium", "dcterms:provenance"),
]

_CLOSE = 0.8
# Cleaning is slow, so only text with one of these signs is tried.
_SUSPECT = re.compile(r"&#?\w+;|</\w|<br|[ÃÂÐÑÎÏ][^\x00-\x7f]|â€")
_PLAIN_DATE = re.compile(r"\d{4}(-\d\d-\d\d(T[\d:]+Z)?)?")


def warnings(delivery: Delivery) -> Iterator[str]:
    titles, descriptions = (
        [value.text for value in delivery.description.get(name, ())]
        for name in ("dc:title", "dc:description")
    )
    if any(len(title) <= 2 for title in titles):
        yield "warning:short-title"
    if any(len(title) > LONGEST_TITLE for title in titles):
        yield "warning:long-title"
    if not descriptions:
        yield "warning:no-description"
    elif max(map(len, descriptions)) <= SHORT_DESCRIPTION:
        yield "warning:short-description"
    if any(_are_close(title, text) for title in titles[:5] for text in descriptions):
        yield "warning:title-as-description"


def _are_close(title: str, text: str) -> bool:
    return len(text) * _CLOSE <= len(title) and bool(
        Levenshtein.normalized_similarity(title, text, processor=str.lower, score_cutoff=_CLOSE)
    )


def untidy(record: Record) -> Iterator[str]:
    texts = (v.text for values in record.fields.values() for v in values if _is_text(v))
    if any(_SUSPECT.search(text) and cleaned(text) != " ".join(text.split()) for text in texts):
        yield "untidy:text"
    dates = (value.text for value in record.values("dc:date") if not value.is_iri)
    if any(
        not _PLAIN_DATE.fullmatch(d) and edtf.parse(d, None) not in (None, "", d) for d in dates
    ):
        yield "untidy:date"
    if any(language_tags(text, False) not in ((), (text,)) for text in record.texts("dc:language")):
        yield "untidy:language"
    if any(_is_text(value) and "; " in value.text for value in record.values("dc:subject")):
        yield "untidy:subjects"
    for kind, names in (("texts", TEXTS), ("terms", TERMS)):
        if any(untagged(record, names)):
            yield f"untagged:{kind}"


def untagged(record: Record, names: list[str]) -> Iterator[str]:
    return (name for name in names for v in record.values(name) if _is_text(v) and not v.language)


def _is_text(value: Value) -> bool:
    return not (value.is_iri or value.datatype)
