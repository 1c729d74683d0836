"""Items with their history and native records, and the records that were set aside."""

from itertools import islice
from typing import Any
from urllib.parse import unquote

from starlette.responses import Response

from oai2lod.archive import browsing, events, items, outputs, records, runs
from oai2lod.archive.database import Connection
from oai2lod.formats import rdf
from oai2lod.jobs.preservation import history, premis
from oai2lod.web.admin.log import discreet
from oai2lod.web.admin.visit import Visit, not_found

_PAGE_SIZE = 50
_START_SHOWN = 3000


def _download(body: bytes, name: str) -> Response:
    """Never as a document: it is somebody else's markup, at an address that has a session."""
    disposition = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(body, headers=disposition, media_type="application/octet-stream")


def listing(visit: Visit) -> Response:
    run, after = visit.number("run"), visit.number("after")
    with visit.site.archive.reading() as connection:
        found = browsing.headings(connection, visit.source, run, after, _PAGE_SIZE + 1)
    shown = found[:_PAGE_SIZE]
    report = {
        "items": [{"identifier": each.identifier, "title": each.title} for each in shown],
        "after": shown[-1].id if found[_PAGE_SIZE:] else None,
    }
    return visit.page("items", report, source=visit.source, run=run)


def set_aside(visit: Visit) -> Response:
    source, skip = visit.source, visit.number("skip")
    with visit.site.archive.reading() as connection:
        found = list(islice(runs.set_aside(connection, source), skip, skip + _PAGE_SIZE))
        stored = items.by_key(connection, source, [each.key for each in found if each.raw is None])
        total, _ = runs.kept_back(connection, source)
        refusals = outputs.refusals(connection, source)
        named = ("format", "reason", "count", "example")
        not_offered = [dict(zip(named, refusal, strict=True)) for refusal in refusals]
    listed = [
        {"number": number, "key": key, "place": place, "reason": reason}
        | {"identifier": stored[key].identifier if key in stored else None}
        | {"start": (raw or b"")[:_START_SHOWN].decode(errors="backslashreplace")}
        for number, (key, place, reason, raw) in enumerate(found, skip)
    ]
    following = skip + _PAGE_SIZE if total > skip + _PAGE_SIZE else None
    report = {"total": total, "records": listed, "skip": following, "not_offered": not_offered}
    return visit.page("set_aside", report, source=source)


def as_it_came(visit: Visit) -> Response:
    number = visit.number("number")
    with visit.site.archive.reading() as connection:
        found = next(islice(runs.set_aside(connection, visit.source), number, None), None)
    if not (found and found.raw):
        raise not_found()
    return _download(found.raw, f"{visit.source}-set-aside-{number}.txt")


def _item(visit: Visit, connection: Connection) -> tuple[str, bool]:
    """The identifier of an item that may be shown, and whether its source is the user's own."""
    given = visit.given("id")
    # People paste the address of an item's page.
    for identifier in (given, given.strip(), unquote(given.strip().partition("/item/")[2])):
        if source := browsing.source_of(connection, identifier):
            setup = visit.project.config.sources.get(source)
            is_own = bool(visit.account and visit.account.sees(source))
            if is_own or (setup and setup.reader.publish_native):
                return identifier, is_own
    # To a stranger, an item that is kept back looks like one that does not exist.
    _ = visit.user
    raise not_found("There is no such item.")


def _history(visit: Visit, connection: Connection) -> tuple[dict[str, Any], bool]:
    identifier, is_own = _item(visit, connection)
    if not (told := history.of(connection, identifier, users=is_own)):
        raise not_found("Nothing is stored of this item yet.")
    shown = [event for event in told["events"] if is_own or event["type"] != events.DECISION]
    return told | {"events": [discreet(visit, event) for event in shown]}, is_own


def show(visit: Visit) -> Response:
    with visit.site.archive.reading() as connection:
        told, is_own = _history(visit, connection)
        title = records.titles(connection, [told["identifier"]]).get(told["identifier"])
    return visit.page("item", told, title=title, is_own=is_own)


def native(visit: Visit) -> Response:
    with visit.site.archive.reading() as connection:
        identifier, _ = _item(visit, connection)
        payload = history.native(connection, identifier, visit.number("number"))
    if not payload:
        raise not_found("The item has no such native record.")
    return _download(payload, f"native-{visit.number('number')}.xml")


def as_premis(visit: Visit) -> Response:
    base = visit.site.base
    with visit.site.archive.reading() as connection:
        told, _ = _history(visit, connection)
    if visit.choice("output", ("xml", "turtle"), "xml") == "xml":
        return _download(premis.xml(told, base), "premis.xml")
    return _download(rdf.convert(premis.ntriples(told, base), "ttl", base), "premis.ttl")
