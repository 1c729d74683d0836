"""The home page: what is here, from where, how fresh, and how to get it."""

from typing import NamedTuple

from starlette.requests import Request
from starlette.responses import Response

from oai2lod.archive import records, sets
from oai2lod.archive.runs import RUNNING
from oai2lod.archive.search import Search
from oai2lod.formats import envelope
from oai2lod.jobs.status import status_of
from oai2lod.record import SetInfo
from oai2lod.web import listings, signposts, traits
from oai2lod.web.cards import cards
from oai2lod.web.signposts import Link
from oai2lod.web.site import VARY, Site, site_of, wants_page

_SOURCES, _ITEMS = 12, 6
_WAYS_IN = {"subject": 12, "type": 8, "language": 8}


class Origin(NamedTuple):
    info: SetInfo
    size: int
    # The repository's host, if it is harvested by OAI-PMH.
    host: str
    harvested: float | None
    is_running: bool
    is_failing: bool


def home(request: Request) -> Response:
    site = site_of(request)
    if not wants_page(request):
        return Response(None, 303, {"Location": f"{site.base}all", **VARY})
    with site.finder.reading() as (connection, postings):
        everything, virtual = Search(connection, postings), set(sets.specs_of(connection, ""))
        top = sets.children(connection, "", None)
        sources = listings.sized(postings, [info for info in top if info.spec not in virtual])
        newest = records.by_id(connection, everything.page("relevance", 0, _ITEMS))
        listed = cards(connection, [each.record for each in newest])
        ways_in = {facet: everything.choices(facet, most) for facet, most in _WAYS_IN.items()}
        changed, set_count = records.last_changed(connection), sets.count(connection)
    largest = sorted(sources, key=lambda pair: -pair[1])[:_SOURCES]
    links = [Link("describedby", f"{site.base}.well-known/void", "text/turtle")]
    return site.page(
        request,
        "home.html",
        VARY | signposts.header(links),
        links=links,
        summary=signposts.site_summary(site, envelope.datestamp(changed) if changed else ""),
        total=everything.total,
        changed=changed,
        origins=[_origin(site, info, size) for info, size in largest],
        source_count=len(sources),
        set_count=set_count,
        selections=listings.sized(postings, [info for info in top if info.spec in virtual]),
        ways_in={facet: choices for facet, choices in ways_in.items() if len(choices) > 1},
        cards=listed,
    )


def _origin(site: Site, info: SetInfo, size: int) -> Origin:
    project = site.watched.current()
    status, setup = (
        status_of(project, site.archive, info.spec),
        project.config.sources.get(info.spec),
    )
    return Origin(
        info,
        size,
        traits.host_of(setup.reader.provenance_url) if setup else "",
        status.last_complete.finished if status.last_complete else None,
        bool(status.last and status.last.outcome == RUNNING),
        status.is_failing,
    )
