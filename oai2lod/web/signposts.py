"""What a page tells machines: Signposting links, and a summary in schema.org's terms."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple
from urllib.parse import quote

from oai2lod import iris
from oai2lod.archive import facets
from oai2lod.formats import rdf
from oai2lod.record import Record, SetInfo
from oai2lod.web import traits
from oai2lod.web.site import DUMP, Site
from oai2lod.web.traits import File

SCHEMA = "https://schema.org"
# A proxy such as nginx refuses an answer whose headers pass 4 kB.
_LONGEST_HEADER = 2800
_PLAIN = re.compile(r"[\w%/:?=.-]*", re.ASCII)
_MOST_VALUES = 100
_CLASSES = {
    "Thesis": r"thesis|dissertation",
    "Chapter": r"chapter|book ?part",
    "ScholarlyArticle": r"article|preprint|conference ?(paper|object)",
    "Book": r"\bbooks?\b|monograph",
    "Dataset": r"data ?set",
    "Photograph": r"photograph",
    "Map": r"\bmaps?\b|cartographic",
    "Manuscript": r"manuscript",
    "VideoObject": r"video|moving ?image",
    "AudioObject": r"sound|audio",
    "ImageObject": r"image",
    "SoftwareSourceCode": r"software",
}


class Link(NamedTuple):
    rel: str
    href: str
    media_type: str = ""


def header(links: Sequence[Link]) -> dict[str, str]:
    """As many as fit, in their order. The page's head has them all."""
    parts: list[str] = []
    room = _LONGEST_HEADER
    for rel, href, media_type in links:
        address = href if _PLAIN.fullmatch(href) else quote(href, safe="%/:?#[]@!$&()*+,;=")
        part = f'<{address}>; rel="{rel}"'
        part += f'; type="{media_type}"' if media_type else ""
        if len(part) + 2 <= room:
            parts.append(part)
            room -= len(part) + 2
    return {"Link": ", ".join(parts)} if parts else {}


def resource_links(base: str, path: str, kind: str, has_map: bool = False) -> list[Link]:
    """`path` is what follows `resource/`, and `kind` a class of schema.org."""
    links = [
        Link("cite-as", f"{base}resource/{path}"),
        Link("type", f"{SCHEMA}/{kind}"),
        Link("type", f"{SCHEMA}/AboutPage"),
    ]
    for syntax in rdf.SYNTAXES.values():
        data = f"{base}data/{path}?output={syntax.name}"
        links.append(Link("describedby", data, syntax.media_types[0]))
    if has_map:
        links.append(Link("resourcemap", f"{base}ore/{path}?output=atom", "application/atom+xml"))
    return links


def item_links(record: Record, base: str, files: Sequence[File], licence: str) -> list[Link]:
    path = f"item/{iris.path_segment(record.identifier)}"
    authors = traits.web_links(record, "dc:creator", "dcterms:creator")
    return [
        *resource_links(base, path, _class_of(record), bool(files)),
        *([Link("license", licence)] if licence else []),
        *(Link("item", *file) for file in files),
        *(Link("author", iri) for iri in authors),
    ]


def _class_of(record: Record) -> str:
    values = [value for name in facets.FIELDS["type"] for value in record.values(name)]
    return _class_for(" ".join([facets.text_of(record, value) for value in values]).lower())


@lru_cache(maxsize=1024)
def _class_for(types: str) -> str:
    return next((name for name, sign in _CLASSES.items() if re.search(sign, types)), "CreativeWork")


def _summary(kind: str, iri: str, **properties: Any) -> dict[str, Any]:
    said = {
        name: value[:_MOST_VALUES] if isinstance(value, list) else value
        for name, value in properties.items()
        if value
    }
    return {"@context": SCHEMA, "@type": kind, "@id": iri, **said}


def item_summary(
    record: Record, base: str, in_sets: Sequence[SetInfo], files: Sequence[File], licence: str
) -> dict[str, Any]:
    def named(field: str) -> list[dict[str, str]]:
        # Records seldom say whether a name is a person's or a body's.
        return [{"name": name} for name in traits.labels(record, field)]

    description, year = traits.description(record), facets.year(record)
    return _summary(
        _class_of(record),
        base + iris.item_iri(record.identifier),
        url=f"{base}page/item/{iris.path_segment(record.identifier)}",
        name=record.title,
        description=description and description.text[:5000],
        creator=named("dc:creator"),
        contributor=named("dc:contributor"),
        publisher=named("dc:publisher"),
        datePublished=year and f"{year:04}",
        keywords=traits.labels(record, "dc:subject"),
        inLanguage=[facets.language_code(text) for text in traits.labels(record, "dc:language")],
        identifier=[record.identifier, *traits.labels(record, "dc:identifier")],
        sameAs=traits.web_links(record, "edm:isShownAt", "dc:identifier", "owl:sameAs"),
        license=licence,
        thumbnailUrl=traits.thumbnail(record),
        associatedMedia=[
            {"@type": "MediaObject", "contentUrl": url} | ({"encodingFormat": kind} if kind else {})
            for url, kind in files
        ],
        contentLocation=[
            {"@type": "Place", "geo": {"@type": "GeoCoordinates", "latitude": y, "longitude": x}}
            | ({"name": name} if name else {})
            for y, x, name in facets.points(record)
        ],
        isPartOf=[
            {"@type": "Collection", "@id": base + iris.set_iri(info.spec), "name": info.name}
            for info in in_sets
        ],
    )


def set_summary(info: SetInfo, base: str, size: int) -> dict[str, Any]:
    iri = base + iris.set_iri(info.spec)
    return _summary(
        "Collection", iri, name=info.name, description=info.description, collectionSize=size
    )


def site_summary(site: Site, modified: str) -> dict[str, Any]:
    dump = {"contentUrl": site.base + DUMP, "encodingFormat": "application/n-triples"}
    return _summary(
        "Dataset",
        f"{site.base}.well-known/void#dataset",
        url=site.base,
        name=site.settings.name,
        description=site.settings.description,
        dateModified=modified,
        distribution={"@type": "DataDownload", **dump},
    )
