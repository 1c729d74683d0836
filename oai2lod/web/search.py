"""`/search`, as a page and as JSON."""

from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

import orjson
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import records, words
from oai2lod.archive.search import (
    FACETS,
    FILTERS,
    MOST_WEIGHED,
    ORDERS,
    YEARS,
    Choice,
    Search,
    circle,
    labels,
)
from oai2lod.web import traits
from oai2lod.web.cards import Card, cards
from oai2lod.web.highlights import Piece
from oai2lod.web.negotiation import best
from oai2lod.web.site import VARY, cached, site_of, whole_number

_JSON = "application/json"
# The facets that are counted for every search. Any other is, once `more` names it.
_COUNTED = ("source", "set", "type", "language", "year", "subject", "creator")
_PAGE, _LARGEST_PAGE = 20, 100
_CHOICES, _MORE_CHOICES = 6, 100
_LONGEST_TEXT, _MOST_WORDS, _MOST_FILTERS = 1000, 64, 20


@dataclass(frozen=True)
class Asked:
    text: str = ""
    filters: tuple[tuple[str, str], ...] = ()
    sort: str = ORDERS[0]
    start: int = 0
    limit: int = _PAGE
    # The facet of which many values are wanted.
    more: str = ""

    def path(self, start: int = 0, **changes: Any) -> str:
        """That of this search, or of one like it, from its first page."""
        asked = replace(self, start=start, **changes)
        options = [(name, getattr(asked, name)) for name in ("sort", "start", "limit", "more")]
        pairs = [("q", asked.text)] * bool(asked.text) + list(asked.filters)
        pairs += [(name, value) for name, value in options if value != getattr(Asked, name)]
        return f"search?{urlencode(pairs)}".removesuffix("?")

    def narrowed(self, facet: str, value: str) -> str:
        # A decade takes the place of its century.
        kept = (pair for pair in self.filters if not facet == pair[0] == "year")
        return self.path(filters=(*kept, (facet, value)), more="")

    def widened(self, facet: str, value: str) -> str:
        return self.path(filters=tuple(pair for pair in self.filters if pair != (facet, value)))


def _asked(request: Request) -> Asked:
    given = request.query_params
    filters = dict.fromkeys((n, v) for n, v in given.multi_items() if n in FILTERS and v.strip())
    asked = Asked(
        given.get("q", ""),
        tuple(filters),
        given.get("sort") or ORDERS[0],
        whole_number(request, "start"),
        whole_number(request, "limit") if "limit" in given else _PAGE,
        given.get("more", ""),
    )
    mistakes = {
        f"A search takes {_MOST_FILTERS} filters at the most.": len(filters) > _MOST_FILTERS,
        f"The choices for sort are {', '.join(ORDERS)}.": asked.sort not in ORDERS,
        f"The choices for more are {', '.join(FACETS)}.": asked.more not in ("", *FACETS),
        "The choices for output are html, json.": given.get("output", "html")
        not in ("html", "json"),
        f"limit should be from 1 to {_LARGEST_PAGE}.": not 0 < asked.limit <= _LARGEST_PAGE,
        "A year is written 1850, and a span of years 1850-1899.": any(
            name == "year" and not YEARS.fullmatch(value) for name, value in filters
        ),
        "near takes latitude,longitude or latitude,longitude,km, as in 59.91,10.68,5.": any(
            name == "near" and not circle(value) for name, value in filters
        ),
    }
    for message, is_made in mistakes.items():
        if is_made:
            raise HTTPException(400, message)
    return asked


def _shortened(text: str) -> str:
    """A pasted page is searched by its beginning."""
    if len(text) > _LONGEST_TEXT:
        text = text[:_LONGEST_TEXT].rsplit(" ", 1)[0]
    return " ".join(text.split()[:_MOST_WORDS])


def search(request: Request) -> Response:
    site, asked = site_of(request), _asked(request)
    whole = " ".join(asked.text.split())
    text = _shortened(whole)
    with site.finder.reading() as (connection, postings):
        found = Search(connection, postings, text, asked.filters)
        page = records.by_id(connection, found.page(asked.sort, asked.start, asked.limit))
        listed = cards(connection, [each.record for each in page], words.terms(text))
        listed = [c._replace(km=found.km(p.id)) for c, p in zip(listed, page, strict=True)]
        limits = dict.fromkeys(_COUNTED, _CHOICES) | {asked.more: _MORE_CHOICES}
        # One more than is shown, to know whether there are more.
        facets = {name: found.choices(name, most + 1) for name, most in limits.items() if name}
        chosen = [(name, v, *labels(connection, name, [v])) for name, v in asked.filters]
    cut = {name for name in facets if name != "year" and len(facets[name]) > limits[name]}
    facets |= {name: facets[name][: limits[name]] for name in cut}
    notes = []
    if text != whole:
        notes.append(f"The text is long, so it was searched for only as far as “{text[-30:]}”.")
    if found.is_ranked_by_title and asked.sort == ORDERS[0]:
        notes.append(
            f"With more than {MOST_WEIGHED:,} items, the order is simpler: first those with all"
            " the words in their title, shortest title first."
        )
    following = asked.start + asked.limit
    next_page = asked.path(start=following) if following < found.total else None
    output = request.query_params.get("output")
    if output == "json" or (
        not output and best(request.headers.get("accept"), ("text/html", _JSON)) == _JSON
    ):
        report = {
            "total": found.total,
            "start": asked.start,
            "next": next_page and f"{site.base}{next_page}&output=json",
            "notes": notes,
            "items": [_item_json(card, site.base) for card in listed],
            "facets": {name: _facet_json(facets[name], name in cut) for name in facets},
        }
        return cached(request, orjson.dumps(report), _JSON, VARY)
    return site.page(
        request,
        "search.html",
        VARY,
        asked=asked,
        text=asked.text,
        total=found.total,
        cards=listed,
        # A value that every item has would narrow nothing down.
        facets={name: [c for c in facets[name] if c.items < found.total] for name in facets},
        cut=cut,
        chosen=chosen,
        notes=notes,
        following=next_page,
    )


def _item_json(card: Card, base: str) -> dict[str, Any]:
    def pieces(marked: list[Piece]) -> list[dict[str, Any]]:
        return [{"text": piece.text, "match": piece.is_match} for piece in marked]

    record = card.record
    return {
        "identifier": record.identifier,
        "iri": base + iris.item_iri(record.identifier),
        "title": record.title,
        "creators": traits.labels(record, "dc:creator"),
        "year": card.year,
        "source": record.source,
        "thumbnail": card.thumbnail or None,
        "km": card.km,
        "highlights": {"title": pieces(card.title), "excerpt": pieces(card.excerpt)},
    }


def _facet_json(choices: list[Choice], has_more: bool) -> dict[str, Any]:
    values = [{"value": value, "label": label, "count": n} for value, label, n in choices]
    return {"values": values, "more": has_more}
