"""`/.well-known/void`: the data set as a whole, in VoID and DCAT."""

from hashlib import sha256

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import links, linksets, records, sets
from oai2lod.archive.database import Connection, change_token, position
from oai2lod.archive.linksets import Linkset
from oai2lod.formats import envelope, rdf
from oai2lod.graph.census import Census
from oai2lod.namespaces import PREFIXES, field_iri
from oai2lod.record import Fields, Value
from oai2lod.web import listings
from oai2lod.web.site import DUMP, Site, site_of

DOCUMENT = ".well-known/void"
DATASET = f"{DOCUMENT}#dataset"
_IANA = "https://www.iana.org/assignments/media-types/"
_SERVICES = {
    "sparql": ("SPARQL", "https://www.w3.org/TR/sparql11-protocol/"),
    "oai": ("OAI-PMH", "http://www.openarchives.org/OAI/openarchivesprotocol.html"),
}
# Seconds that an answer waits for the triples to be counted.
_PATIENCE = 20


def number(count: int, datatype: str = "xsd:integer") -> list[Value]:
    return [Value(str(count), "", field_iri(datatype))]


def _iris(*names: str) -> list[Value]:
    """Of classes and the like, given with their prefixes."""
    return [Value.iri(field_iri(name)) for name in names]


async def void(request: Request) -> Response:
    census = await site_of(request).census(_PATIENCE)
    return await run_in_threadpool(_described, request, census)


def _described(request: Request, census: Census | None) -> Response:
    site = site_of(request)
    with site.finder.reading() as (connection, postings):
        total, changed = records.count(connection), records.last_changed(connection)
        token, subsets = change_token(connection, position(connection)), _linksets(connection)
        for info, size in listings.sized(postings, sets.children(connection, "", None)):
            subsets[iris.set_iri(info.spec)] = {
                "rdf:type": _iris("void:Dataset"),
                "dcterms:title": [Value(info.name)],
                "void:entities": number(size),
            }
        first = [each.record.identifier for each in records.page(connection, "", 0, 1)]
    settings, stamp = site.settings, envelope.datestamp(changed)
    about: Fields = {
        "dcterms:title": [Value(settings.name)],
        "dcterms:description": [Value(settings.description or f"The records of {settings.name}")],
        "dcterms:publisher": [Value.iri(f"{DOCUMENT}#publisher")],
        "dcterms:modified": [Value(stamp, "", field_iri("xsd:dateTime"))] if changed else [],
    }
    dataset: Fields = {
        "rdf:type": _iris("void:Dataset", "dcat:Dataset"),
        **about,
        "dcat:landingPage": [Value.iri(site.base)],
        "dcat:distribution": [Value.iri(f"{DOCUMENT}#dump")],
        "void:entities": number(total),
        "void:uriSpace": [Value(site.base + iris.ITEM_PATH)],
        "void:exampleResource": [Value.iri(iris.item_iri(each)) for each in first],
        "void:rootResource": [Value.iri("all")],
        "void:sparqlEndpoint": [Value.iri("sparql")],
        "void:dataDump": [Value.iri(DUMP)],
        "void:subset": [Value.iri(subject) for subject in subsets],
    }
    subjects = {DATASET: dataset, **_catalogue(site, about, token), **subsets}
    # Counts of another moment would be untrue, so they are left out.
    if census and census.token == token:
        subjects |= _partitions(census, dataset)
    triples = (rdf.describe(subject, fields, site.base) for subject, fields in subjects.items())
    return site.triples(request, "".join(triples))


def _catalogue(site: Site, about: Fields, token: str) -> dict[str, Fields]:
    dump, mailbox = site.dump.path(token), iris.repair_iri(f"mailto:{site.settings.admin_email}")
    services: dict[str, Fields] = {
        f"{DOCUMENT}#{path}": {
            "rdf:type": _iris("dcat:DataService"),
            "dcterms:title": [Value(title)],
            "dcterms:conformsTo": [Value.iri(standard)],
            "dcat:endpointURL": [Value.iri(path)],
            "dcat:servesDataset": [Value.iri(DATASET)],
        }
        for path, (title, standard) in _SERVICES.items()
    }
    return services | {
        f"{DOCUMENT}#catalog": {
            "rdf:type": _iris("dcat:Catalog"),
            **about,
            "dcat:dataset": [Value.iri(DATASET)],
            "dcat:service": list(map(Value.iri, services)),
        },
        f"{DOCUMENT}#publisher": {
            "rdf:type": _iris("foaf:Agent"),
            "foaf:name": [Value(site.settings.name)],
            "foaf:mbox": [Value.iri(mailbox)] if mailbox else [],
        },
        f"{DOCUMENT}#dump": {
            "rdf:type": _iris("dcat:Distribution"),
            "dcat:accessURL": [Value.iri(DUMP)],
            "dcat:downloadURL": [Value.iri(DUMP)],
            "dcat:mediaType": [Value.iri(f"{_IANA}application/n-triples")],
            "dcat:compressFormat": [Value.iri(f"{_IANA}application/gzip")],
            "dcat:byteSize": number(dump.stat().st_size, "xsd:nonNegativeInteger")
            if dump.exists()
            else [],
        },
    }


def _partitions(census: Census, dataset: Fields) -> dict[str, Fields]:
    """One for each class and property. The totals go into `dataset`."""
    dataset["void:triples"] = number(sum(census.properties.values()))
    dataset["void:classes"] = number(len(census.classes))
    dataset["void:properties"] = number(len(census.properties))
    used = (n for n in PREFIXES.values() if any(iri.startswith(n) for iri in census.properties))
    dataset["void:vocabulary"] = [Value.iri(namespace.rstrip("#")) for namespace in used]
    parts: dict[str, Fields] = {}
    for kind, counts, unit in (
        ("class", census.classes, "void:entities"),
        ("property", census.properties, "void:triples"),
    ):
        for iri, count in counts.items():
            subject = f"{DOCUMENT}#{kind}-{sha256(iri.encode()).hexdigest()[:12]}"
            parts[subject] = {f"void:{kind}": [Value.iri(iri)], unit: number(count)}
            dataset.setdefault(f"void:{kind}Partition", []).append(Value.iri(subject))
    return parts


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
