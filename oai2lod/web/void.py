"""`/.well-known/void`: the data set as a whole."""

from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import records
from oai2lod.formats import envelope, rdf
from oai2lod.namespaces import PREFIXES
from oai2lod.record import Fields, Value
from oai2lod.web.site import site_of

DATASET = ".well-known/void#dataset"


def number(count: int) -> list[Value]:
    return [Value(str(count), "", PREFIXES["xsd"] + "integer")]


def void(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        total, changed = records.count(connection), records.last_changed(connection)
    dataset: Fields = {
        "rdf:type": [Value.iri(PREFIXES["void"] + "Dataset")],
        "dcterms:title": [Value(site.settings.name)],
        "dcterms:modified": [Value(envelope.datestamp(changed), "", PREFIXES["xsd"] + "dateTime")],
        "void:entities": number(total),
        "void:uriSpace": [Value(site.base + iris.ITEM_PATH)],
        "void:rootResource": [Value.iri("all")],
        "void:sparqlEndpoint": [Value.iri("sparql")],
    }
    return site.triples(request, rdf.describe(DATASET, dataset, site.base))
