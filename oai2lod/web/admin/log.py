"""Events, as far as the visitor may know of them."""

from itertools import groupby
from typing import Any

from starlette.responses import Response

from oai2lod.archive import events
from oai2lod.formats.envelope import datestamp
from oai2lod.web.admin.visit import Visit

_PAGE_SIZE = 100


def discreet(visit: Visit, event: dict[str, Any]) -> dict[str, Any]:
    """An event about a link names both ends, and the far one may be anybody's."""
    if visit.account and visit.account.is_manager:
        return event
    if event["type"] == events.DECISION:
        return event | {"detail": event["detail"].partition(":")[0]}
    return event | {"detail": "its links changed"} if event["type"] == events.LINKING else event


def listing(visit: Visit) -> Response:
    with visit.site.archive.reading() as connection:
        found = events.recent(connection, visit.scope, visit.number("before") or None, _PAGE_SIZE)
    told = [
        {"time": datestamp(event.time), "type": event.type, "outcome": event.outcome}
        | {"user": event.user or None, "detail": event.detail}
        for event in found
    ]
    # A decision is stored once for each of its two items.
    once = [
        discreet(visit, each)
        for event, alike in groupby(told)
        for each in ([event] if event["type"] == events.DECISION else alike)
    ]
    before = found[-1].id if len(found) == _PAGE_SIZE else None
    return visit.page("events", {"events": once, "before": before})
