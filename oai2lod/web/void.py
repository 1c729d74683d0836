"""`/.well-known/void`: the data set as a whole."""

from hashlib import sha256

from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import links, linksets, records
from oai2lod.archive.database import Connection
from oai2lod.archive.linksets import Linkset
from oai2lod.formats import envelope, rdf
from oai2lod.namespaces import PREFIXES, field_iri
from oai2lod.record import Fields, Value
from oai2lod.web.site import site_of

DOCUMENT = ".well-known/void"
DATASET = f"{DOCUMENT}#dataset"


def number(count: int) -> list[Value]:
    return [Value(str(count), "", PREFIXES["xsd"] + "integer")]


def void(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        total, changed = records.count(connection), records.last_changed(connection)
        described = _linksets(connection)
    dataset: Fields = {
        "rdf:type": [Value.iri(PREFIXES["void"] + "Dataset")],
        "dcterms:title": [Value(site.settings.name)],
        "dcterms:modified": [Value(envelope.datestamp(changed), "", PREFIXES["xsd"] + "dateTime")],
        "void:entities": number(total),
        "void:uriSpace": [Value(site.base + iris.ITEM_PATH)],
        "void:rootResource": [Value.iri("all")],
        "void:sparqlEndpoint": [Value.iri("sparql")],
        "void:subset": [Value.iri(subject) for subject in described],
    }
    subjects = {DATASET: dataset, **described}
    triples = (rdf.describe(subject, fields, site.base) for subject, fields in subjects.items())
    return site.triples(request, "".join(triples))


def _linksets(connection: Connection) -> dict[str, Fields]:
    """One for each direction in which a property joins two collections, and our ends of them."""
    parts: dict[tuple[str, str, str], list[tuple[Linkset, bool]]] = {}
    for each in linksets.stored(connection).values():
        parts.setdefault((each.source, each.target, each.field), []).append((each, True))
        if not each.is_remote:
            parts.setdefault((each.target, each.source, each.back), []).append((each, False))
    described: dict[str, Fields] = {}
    for (source, target, field), members in parts.items():
        ours = iris.set_iri(source)
        theirs = iris.repair_iri(target) if members[0][0].is_remote else iris.set_iri(target)
        name = sha256(f"{source} {target} {field}".encode()).hexdigest()[:8]
        described[ours] = {"rdf:type": [Value.iri(PREFIXES["void"] + "Dataset")]}
        described[f"{DOCUMENT}#links-{name}"] = {
            "rdf:type": [Value.iri(PREFIXES["void"] + "Linkset")],
            "void:subjectsTarget": [Value.iri(ours)],
            "void:objectsTarget": [Value.iri(theirs)] if theirs else [],
            "void:linkPredicate": [Value.iri(field_iri(field))],
            "void:triples": number(links.count_triples(connection, members)),
        }
    return described
