"""`/vocab`: the oai2lod vocabulary, and the properties that this instance's mappings made up."""

from functools import cache

from pyoxigraph import Literal, RdfFormat, parse
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import records
from oai2lod.formats import rdf
from oai2lod.namespaces import PREFIXES, field_name
from oai2lod.record import Fields, Value
from oai2lod.resources import VOCAB
from oai2lod.web.site import VARY, name_in_path, site_of, wants_page


@cache
def _built_in() -> dict[str, Fields]:
    terms: dict[str, Fields] = {}
    for quad in parse(path=VOCAB / "oai2lod.ttl", format=RdfFormat.TURTLE):
        term, text = quad.object, getattr(quad.object, "value", "")
        value = Value(text, term.language or "") if isinstance(term, Literal) else Value.iri(text)
        fields = terms.setdefault(getattr(quad.subject, "value", ""), {})
        fields.setdefault(field_name(quad.predicate.value), []).append(value)
    return terms


def _own(name: str) -> Fields:
    comment = f"What a source's records call “{name}”. It is not mapped to a shared vocabulary."
    return {
        "rdf:type": [Value.iri(PREFIXES["rdf"] + "Property")],
        "rdfs:label": [Value(name)],
        "rdfs:comment": [Value(comment, "en")],
        "rdfs:isDefinedBy": [Value.iri("vocab")],
    }


def vocabulary(request: Request) -> Response:
    site = site_of(request)
    with site.archive.reading() as connection:
        names = records.own_terms(connection)
    terms = dict(_built_in())
    if "name" in request.path_params:
        if (name := name_in_path(request)) not in names:
            raise HTTPException(404, f"There is no property {name}.")
        terms, names = {}, [name]
    terms |= {iris.absolute(PREFIXES["vocab"] + name, site.base): _own(name) for name in names}
    if wants_page(request):
        return site.page(request, "vocabulary.html", VARY, terms=terms)
    return site.triples(request, "".join(rdf.describe(*term, site.base) for term in terms.items()))
