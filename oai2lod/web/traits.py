"""What pages and crawlers want to know of an item, wherever its format put it."""

import mimetypes
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import unquote

from oai2lod import iris, rights
from oai2lod.record import Record, Value

DESCRIPTIONS = ("dcterms:abstract", "dc:description", "dcterms:description")
# Python's own table, and not the system's, so that every machine answers alike.
_TYPES = mimetypes.MimeTypes()


class File(NamedTuple):
    url: str
    # "" if neither the record nor the file's name tells.
    media_type: str


def web_links(record: Record, *names: str) -> list[str]:
    found: dict[str, None] = {}
    for name in names:
        for text, _, _, is_iri in record.fields.get(name, ()):
            if is_iri and iris.is_web_link(text):
                found[text] = None
    return list(found)


def host_of(url: str) -> str:
    authority = url.partition("//")[2].replace("?", "/").replace("#", "/").partition("/")[0]
    return authority.rpartition("@")[2].removeprefix("www.")


def original(record: Record) -> str:
    """Where the thing itself can be seen."""
    return next(iter(web_links(record, "edm:isShownAt", "dc:identifier", "edm:isShownBy")), "")


def thumbnail(record: Record) -> str:
    links = web_links(record, "edm:object", "edm:preview", "foaf:thumbnail", "schema:thumbnailUrl")
    return next((url for url in links if url.lower().startswith("http")), "")


def files(record: Record) -> list[File]:
    """Those that the record calls files, and identifiers that end like a document or a picture."""
    named = web_links(record, "edm:isShownBy", "edm:hasView", "ore:aggregates")
    found = {url: _media_type(record, url) for url in named}
    for url in web_links(record, "dc:identifier"):
        media_type = _media_type(record, url)
        if media_type.startswith(("image/", "audio/", "video/", "application/pdf")):
            found.setdefault(url, media_type)
    return [File(*each) for each in found.items()]


def main_file(record: Record, offered: Sequence[File]) -> File | None:
    """The one to offer beside the original. A picture among the identifiers is often a cover."""
    named, shown = web_links(record, "edm:isShownBy"), original(record)
    wanted = (f for f in offered if f.url in named or f.media_type == "application/pdf")
    return next((file for file in wanted if file.url != shown), None)


def _media_type(record: Record, url: str) -> str:
    node = record.nodes.get(url, {})
    for value in node.get("ebucore:hasMimeType", []) + node.get("dc:format", []):
        if value.text in _TYPES.types_map_inv[True]:
            return value.text
    ending = url.partition("#")[0].partition("?")[0].rpartition(".")[2].lower()
    return _TYPES.types_map[True].get(f".{ending}", "")


def licence(record: Record) -> str:
    """The IRI of the licence or rights statement, if the record names just one."""
    names = ("edm:rights", "dcterms:license", "dc:rights", "dcterms:rights")
    found = {known.iri for n in names for t in record.texts(n) if (known := rights.recognise(t))}
    found = found or set(web_links(record, "edm:rights", "dcterms:license"))
    return found.pop() if len(found) == 1 else ""


def description(record: Record) -> Value | None:
    values = (value for name in DESCRIPTIONS for value in record.values(name))
    return next((value for value in values if not value.is_iri), None)


def labels(record: Record, name: str) -> list[str]:
    """A field's values as words, without the nodes that have no name."""
    found = []
    for value in record.fields.get(name, ()):
        if not value.is_iri:
            found.append(value.text)
        elif (label := record.label(value)) != value.text:
            found.append(label)
    return found


def linked_identifier(value: Value) -> str | None:
    """The identifier of the item of ours that a value points to."""
    if value.is_iri and value.text.startswith(iris.ITEM_PATH):
        return unquote(value.text.removeprefix(iris.ITEM_PATH).partition("#")[0])
    return None
