"""`/ore`: OAI-ORE resource maps of sets, and of items with files, in RDF and Atom."""

from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO, NamedTuple

from starlette.background import BackgroundTask
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse

from oai2lod import iris
from oai2lod.archive import records
from oai2lod.formats import envelope, rdf
from oai2lod.namespaces import PREFIXES
from oai2lod.record import Fields, Value
from oai2lod.text import xml_attribute, xml_text
from oai2lod.web import resources, traits
from oai2lod.web.negotiation import best
from oai2lod.web.site import RDF_TYPES, VARY, Site, is_held, name_in_path, rdf_syntax, site_of

_ATOM = "application/atom+xml"
_ORE = PREFIXES["ore"]
_PIECE = 2**20


class Part(NamedTuple):
    iri: str
    title: str = ""
    media_type: str = ""


class Aggregation(NamedTuple):
    # What follows `ore/`, and `resource/` in the IRI of what it is made from.
    path: str
    title: str
    creators: list[str]
    changed: int
    parts: Iterable[Part]


def item_map(request: Request) -> Response:
    site = site_of(request)
    token = site.token()
    with site.archive.reading() as connection:
        item = resources.live_item(connection, name_in_path(request))
    record = item.record
    parts = [Part(url, "", media_type) for url, media_type in traits.files(record)]
    if not parts:
        raise HTTPException(404, f"The item {record.identifier} has no files, and so no map.")
    path, title = f"item/{iris.path_segment(record.identifier)}", record.title or record.identifier
    creators = traits.labels(record, "dc:creator")
    return _answer(request, token, Aggregation(path, title, creators, item.time, parts))


def set_map(request: Request) -> Response:
    site, spec = site_of(request), name_in_path(request)
    token = site.token()
    with site.archive.reading() as connection:
        info, changed = resources.live_set(connection, spec), records.last_changed(connection)
        members = records.members(connection, spec)
        parts = (Part(site.base + iris.item_iri(each.identifier), each.title) for each in members)
        path = f"set/{iris.path_segment(spec)}"
        return _answer(request, token, Aggregation(path, info.name, [], changed, parts))


def _answer(request: Request, token: str, whole: Aggregation) -> Response:
    """ORE has no paging, so the map of a large set goes by way of a file."""
    site, output = site_of(request), request.query_params.get("output")
    preferred = best(request.headers.get("accept"), (*RDF_TYPES, _ATOM))
    is_atom = output == "atom" or (output is None and preferred == _ATOM)
    syntax, media_type = ("atom", _ATOM) if is_atom else rdf_syntax(request)
    # Each form is a resource map of its own, and all describe the one aggregation.
    own = f"{site.base}ore/{whole.path}?output={syntax}"
    headers = {"ETag": f'W/"{token}-{syntax}"', "Cache-Control": "no-cache", **VARY}
    if is_held(request, headers["ETag"].removeprefix("W/")):
        return Response(None, 304, headers)
    file: IO[bytes] = SpooledTemporaryFile(_PIECE)  # noqa: SIM115
    if is_atom:
        file.writelines(piece.encode() for piece in _atom(site, whole, own))
    else:
        rdf.write(_triples(site, whole, own), file, syntax, site.base)
    headers |= {"Content-Length": str(file.tell()), "Content-Location": own}
    file.seek(0)
    pieces = iter(lambda: file.read(_PIECE), b"")
    return StreamingResponse(pieces, 200, headers, media_type, BackgroundTask(file.close))


def _triples(site: Site, whole: Aggregation, own: str) -> Iterator[str]:
    aggregation, maker = f"ore/{whole.path}#aggregation", ".well-known/void#publisher"
    subjects: dict[str, Fields] = {
        own: {
            "rdf:type": [Value.iri(_ORE + "ResourceMap")],
            "ore:describes": [Value.iri(aggregation)],
            "dcterms:creator": [Value.iri(maker)],
            "dcterms:modified": [
                Value(envelope.datestamp(whole.changed), "", PREFIXES["xsd"] + "dateTime")
            ],
        },
        maker: {"foaf:name": [Value(site.settings.name)]},
        aggregation: {
            "rdf:type": [Value.iri(_ORE + "Aggregation")],
            "ore:isDescribedBy": [Value.iri(own)],
            "ore:similarTo": [Value.iri(f"resource/{whole.path}")],
            "dc:title": [Value(whole.title)],
            "dc:creator": list(map(Value, whole.creators)),
        },
    }
    yield from (rdf.describe(subject, fields, site.base) for subject, fields in subjects.items())
    for iri, title, media_type in whole.parts:
        said = {"dc:title": title, "dc:format": media_type}
        yield rdf.describe(
            aggregation, {"ore:aggregates": [Value.iri(iri)]}, site.base
        ) + rdf.describe(iri, {name: [Value(t)] for name, t in said.items() if t}, site.base)


def _link(rel: str, href: str, media_type: str = "", title: str = "") -> str:
    given = {"rel": rel, "href": href, "type": media_type, "title": title}
    return f"<link{''.join(f' {n}={_quoted(text)}' for n, text in given.items() if text)}/>\n"


def _quoted(text: str) -> str:
    return f'"{xml_attribute(text)}"'


def _atom(site: Site, whole: Aggregation, own: str) -> Iterator[str]:
    def authors(names: list[str]) -> str:
        return "".join(f"<author><name>{xml_text(name)}</name></author>" for name in names)

    stamp, ours = envelope.datestamp(whole.changed), authors([site.settings.name])
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n<entry xmlns="http://www.w3.org/2005/Atom">\n'
        f"<id>{xml_text(own)}#entry</id><title>{xml_text(whole.title)}</title>"
        f"<updated>{stamp}</updated>{authors(whole.creators) or ours}<source>{ours}</source>\n"
        f'<category term="{_ORE}Aggregation" scheme="{_ORE}" label="Aggregation"/>\n'
        f'<category term="{stamp}" scheme="http://www.openarchives.org/ore/atom/modified"/>\n'
    )
    yield _link("self", own, _ATOM)
    yield _link("alternate", f"{site.base}page/{whole.path}", "text/html")
    yield _link(_ORE + "describes", f"{site.base}ore/{whole.path}#aggregation")
    yield _link(_ORE + "similarTo", f"{site.base}resource/{whole.path}")
    for iri, title, media_type in whole.parts:
        yield _link(_ORE + "aggregates", iri, media_type, title)
    yield "</entry>\n"
