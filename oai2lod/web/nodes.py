"""`/resource`, `/page` and `/data` for the people, places and concepts that items share."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from oai2lod import iris
from oai2lod.archive import records
from oai2lod.archive.database import Connection
from oai2lod.formats import rdf
from oai2lod.namespaces import field_name
from oai2lod.record import Fields, Record, Value
from oai2lod.web import listings, resources, signposts
from oai2lod.web.cards import cards
from oai2lod.web.display import Display
from oai2lod.web.labels import label_of
from oai2lod.web.site import name_in_path, site_of, whole_number


def _described(connection: Connection, name: str) -> tuple[str, Fields, Record]:
    """The node's IRI, all that any item says about it, and one such item."""
    iri = iris.NODE_PATH + name
    describers = [item for _, item in records.describing(connection, [iri])]
    found = [each.record for each in records.by_id(connection, sorted(describers))]
    if not found:
        raise HTTPException(404, f"No item refers to {name}.")
    said: dict[str, dict[Value, None]] = {}
    for record in found:
        own = iris.item_iri(record.identifier)
        for field, values in record.nodes[iri].items():
            whole = (
                Value.iri(own + v.text) if v.is_iri and v.text.startswith("#") else v
                for v in values
            )
            said.setdefault(field, {}).update(dict.fromkeys(whole))
    return iri, {field: list(values) for field, values in said.items()}, found[0]


def _referring(
    request: Request, connection: Connection, iri: str, size: int
) -> tuple[list[Record], str | None]:
    ids = records.referring(connection, iri, whole_number(request, "after"), size + 1)
    after = f"after={ids[size - 1]}" if len(ids) > size else None
    return [each.record for each in records.by_id(connection, ids[:size])], after


def node_resource(request: Request) -> Response:
    return resources.see_other(request, "node", _described)


def node_data(request: Request) -> Response:
    site, name = site_of(request), name_in_path(request)
    with site.archive.reading() as connection:
        iri, fields, _ = _described(connection, name)
        items, after = _referring(request, connection, iri, listings.RDF_PAGE)
    triples, own = [rdf.describe(iri, fields, site.base)], Value.iri(iri)
    for record in items:
        pointing = {field: [own] for field, values in record.fields.items() if own in values}
        triples.append(listings.brief(record, site.base, pointing))
    return site.triples(request, "".join(triples), after and f"data/node/{name}?{after}")


def node_page(request: Request) -> Response:
    site, name = site_of(request), name_in_path(request)
    with site.archive.reading() as connection:
        iri, fields, example = _described(connection, name)
        items, after = _referring(request, connection, iri, listings.HTML_PAGE)
        listed, total = cards(connection, items), records.count_referring(connection, iri)
    kinds = [label_of(field_name(value.text)) for value in fields.pop("rdf:type", ())]
    label = Record(nodes={iri: fields}).label(Value.iri(iri))
    # The other nodes are there to give their names to the values that point to them.
    display = Display(Record(fields, example.nodes), site, {}, None)
    links = signposts.resource_links(site.base, f"node/{name}", "Thing")
    return site.page(
        request,
        "node.html",
        signposts.header(links),
        links=links,
        path=f"node/{name}",
        heading=label if label != iri else next(iter(kinds), name),
        kinds=kinds,
        rows=display.own_rows(label),
        total=total,
        cards=listed,
        next_page=after and f"page/node/{name}?{after}",
    )
