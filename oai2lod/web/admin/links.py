"""Reviewing links: two records side by side."""

import re
import time
from typing import NamedTuple

from starlette.responses import Response

from oai2lod.archive import actions, browsing, links, linksets
from oai2lod.archive.database import Connection
from oai2lod.archive.linksets import Linkset
from oai2lod.archive.runs import FAILED, INTERRUPTED
from oai2lod.jobs.console.actions import DECIDE
from oai2lod.jobs.link import Report, reports
from oai2lod.namespaces import is_published
from oai2lod.record import Record
from oai2lod.text import fold
from oai2lod.web.admin.runs import started
from oai2lod.web.admin.visit import Visit, not_found

STATES = {
    links.REVIEW: "To review",
    links.LINK: "Linked",
    links.ACCEPTED: "Accepted",
    links.REJECTED: "Rejected",
}
_DECISIONS = {"accept": links.ACCEPTED, "reject": links.REJECTED, "forget": ""}
_PAGE_SIZE = 10
_FAILURES_SHOWN_FOR = 3600
# What tells two works apart. Other fields are folded away, unless a record has none of these.
_LEADING = (
    *("dc:title", "dc:creator", "dc:date", "dc:publisher", "dc:source", "dcterms:isPartOf"),
    *("bibo:edition", "bibo:volume", "bibo:pages", "dc:type", "dc:identifier"),
)
_MOST_VALUES, _LONGEST_VALUE = 20, 600
_WORD = re.compile(r"(\w+)")

# The pieces of a value, and whether each is a word that the other side lacks.
Marked = list[tuple[str, bool]]


class Compared(NamedTuple):
    field: str
    left: list[Marked]
    right: list[Marked]


def visible(visit: Visit) -> list[Report]:
    """A provider gets those with both sides their own."""
    return [
        report
        for report in reports(visit.site.archive)
        if visit.user.sees(report.linkset.source) and visit.user.sees(report.linkset.target)
    ]


def listing(visit: Visit) -> Response:
    found = visible(visit)
    report = [{"id": each.linkset.id} | each.as_json() for each in found]
    return visit.page("links", report, linksets=found, states=STATES)


def _linkset(visit: Visit, connection: Connection) -> Linkset:
    if not (linkset := linksets.stored(connection).get(visit.parts["linkset"])):
        raise not_found()
    visit.check(linkset.source, linkset.target)
    return linkset


def review(visit: Visit) -> Response:
    state, skip = visit.choice("state", STATES, links.REVIEW), visit.number("skip")
    with visit.site.archive.reading() as connection:
        linkset = _linkset(visit, connection)
        saving = [
            tuple(action.arguments["pair"])
            for action in visit.dispatcher.under_way(connection)
            if action.arguments.get("linkset") == linkset.id
        ]
        # Pairs leave the list as soon as they are decided, so that the next one moves up.
        found = browsing.pairs(connection, linkset, state, skip + _PAGE_SIZE + len(saving) + 1)
        found = [pair for pair in found if pair[:2] not in saving][skip:]
        shown = found[:_PAGE_SIZE]
        left = linksets.ends(connection, linkset, [pair.source for pair in shown], False)
        right = linksets.ends(connection, linkset, [pair.target for pair in shown], True)
        counts = links.counts(connection, linkset)
        since = time.time() - _FAILURES_SHOWN_FOR
        last = {
            tuple(action.arguments["pair"]): visit.dispatcher.as_it_is(action)
            for action in actions.asked_by(connection, visit.user.name, since)
            if action.arguments.get("linkset") == linkset.id
        }
    lost = [action for action in last.values() if action.state in (FAILED, INTERRUPTED)]
    following = skip + _PAGE_SIZE if found[_PAGE_SIZE:] else None
    named = ("source", "target", "state", "score", "evidence")
    report = {
        "pairs": [{name: getattr(pair, name) for name in named} for pair in shown],
        "skip": following,
    }
    return visit.page(
        "review",
        report,
        is_live=bool(saving and not shown),
        linkset=linkset,
        pairs=[
            (pair, *_compare(left.get(pair.source, Record()), right.get(pair.target, Record())))
            for pair in shown
        ],
        states=STATES,
        state=state,
        counts=counts,
        skip=skip,
        previous=max(skip - _PAGE_SIZE, 0),
        saving=len(saving),
        lost=lost,
    )


def decide(visit: Visit) -> Response:
    pair = visit.given("source"), visit.given("target")
    with visit.site.archive.reading() as connection:
        linkset = _linkset(visit, connection)
        if not any(link[:2] == pair for link in links.of(connection, linkset, pair[:1])):
            raise not_found()
    back = {"state": visit.choice("state", STATES, links.REVIEW), "skip": visit.number("skip")}
    anchor = f"#pair-{visit.number('place')}"
    action = visit.dispatcher.ask(
        visit.user.name,
        DECIDE,
        linkset.source,
        linkset=linkset.id,
        target=linkset.target,
        pair=list(pair),
        state=_DECISIONS[visit.choice("decision", _DECISIONS)],
    )
    return started(visit, action, visit.url(f"links/{linkset.id}", **back) + anchor)


def _compare(left: Record, right: Record) -> tuple[list[Compared], list[Compared]]:
    """The leading fields, and the rest."""
    names = dict.fromkeys([*_LEADING, *left.fields, *right.fields])
    rows = [
        Compared(name, _marked(left, right, name), _marked(right, left, name))
        for name in names
        if (name in left.fields or name in right.fields) and is_published(name)
    ]
    leading = [row for row in rows if row.field in _LEADING] or rows
    return leading, rows[len(leading) :]


def _marked(record: Record, other: Record, name: str) -> list[Marked]:
    theirs = {fold(word) for v in other.values(name) for word in _WORD.findall(other.label(v))}
    texts = [record.label(value) for value in record.values(name)]
    if len(texts) > _MOST_VALUES:
        texts[_MOST_VALUES:] = ["…"]
    return [
        [
            # Splitting puts the words at the odd places.
            (piece, bool(place % 2 and theirs) and fold(piece) not in theirs)
            for place, piece in enumerate(_WORD.split(_shortened(text)))
        ]
        for text in texts
    ]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"
