"""The schema.org description of a page's item, read as plain JSON: no context is ever fetched."""

import json
import re
from collections.abc import Iterator
from typing import Any

from oai2lod.notes import Notes
from oai2lod.sources.html.page import Page

Node = dict[str, Any]

# Of the properties for one field, the first that an item has is used.
_PROPERTIES = {
    "dc:title": "headline name",
    "dcterms:alternative": "alternateName alternativeHeadline",
    "dc:creator": "author creator artist",
    "dc:contributor": "contributor editor",
    "dc:publisher": "publisher",
    "dc:date": "datePublished dateCreated uploadDate copyrightYear",
    "dc:description": "abstract description",
    "dc:subject": "keywords about",
    "dc:language": "inLanguage",
    "dc:type": "@type",
    "dc:format": "encodingFormat",
    "dc:identifier": "identifier isbn",
    "dc:rights": "license copyrightNotice",
    "dcterms:medium": "material artMedium",
    "dcterms:spatial": "spatialCoverage contentLocation locationCreated",
    "dcterms:temporal": "temporalCoverage",
    "dcterms:isPartOf": "isPartOf",
    "edm:isShownBy": "contentUrl associatedMedia encoding",
    "edm:object": "thumbnailUrl thumbnail image",
}
# These describe the site or the page, and stand on every page whatever it shows.
_FURNITURE = re.compile(
    "WebSite|.*Page|BreadcrumbList|ListItem|ItemList|SiteNavigationElement|.*Organization|Library"
    "|Museum|Corporation|Person|.*Action|WP.*"
)
_PARTS = ("ImageObject", "Periodical", "PublicationIssue", "PublicationVolume", "Place")
_NAMES = ("name", "@value", "value", "headline", "termCode", "url", "@id")
_ADDRESSES = ("contentUrl", "url", "@id")
_WRAPPING = re.compile(r"^\s*(?:<!--|(?://|/\*)?\s*<!\[CDATA\[(?:\s*\*/)?)")
_MAX_DEPTH = 5


def statements(page: Page, notes: Notes, place: str) -> Iterator[tuple[str, str]]:
    nodes = [node for data in _scripts(page, notes, place) for node in _nodes(data, 0)]
    by_id = {str(node["@id"]): node for node in nodes if "@id" in node and len(node) > 2}
    items = [node for node in nodes if _types(node) and not _is_furniture(node)]
    if not items:
        return
    item = min(items, key=lambda node: all(kind in _PARTS for kind in _types(node)))
    if all(kind in _PARTS for kind in _types(item)) and not ({"name", "headline"} & set(item)):
        return
    for field, names in _PROPERTIES.items():
        name = next((name for name in names.split() if item.get(name)), "")
        keys: tuple[str, ...] = _ADDRESSES + _NAMES if name == "license" else _NAMES
        keys = _ADDRESSES if field.startswith("edm:") else keys
        texts = _types(item) if name == "@type" else _texts(item.get(name), keys, by_id, 0)
        if name == "keywords" and len(texts) == 1:
            texts = texts[0].split(",")
        yield from ((field, text) for text in (texts[:1] if field.startswith("edm:") else texts))


def _scripts(page: Page, notes: Notes, place: str) -> Iterator[Any]:
    for script in page.root.iter("script"):
        if "ld+json" in script.get("type", "").lower():
            text = _WRAPPING.sub("", script.text or "").strip()
            try:
                yield json.JSONDecoder(strict=False).raw_decode(text)[0]
            except (ValueError, RecursionError):
                notes.add("JSON-LD that is not valid JSON was passed over", place)


def _nodes(data: Any, depth: int) -> Iterator[Node]:
    if isinstance(data, list) and depth < _MAX_DEPTH:
        for member in data:
            yield from _nodes(member, depth + 1)
    elif isinstance(data, dict) and depth < _MAX_DEPTH:
        node = {_local(key): value for key, value in data.items()}
        yield from _nodes(node.get("mainEntity"), depth + 1)
        yield node
        yield from _nodes(node.get("@graph"), depth + 1)


def _local(name: str) -> str:
    return re.sub(r"^(?:https?://schema\.org/|schema:)", "", name)


def _types(node: Node) -> list[str]:
    kinds = node.get("@type")
    listed = kinds if isinstance(kinds, list) else [kinds]
    return [_local(kind) for kind in listed if isinstance(kind, str)]


def _is_furniture(node: Node) -> bool:
    return all(map(_FURNITURE.fullmatch, _types(node)))


def _texts(value: Any, keys: tuple[str, ...], by_id: dict[str, Node], depth: int) -> list[str]:
    if value is None or isinstance(value, bool) or depth > _MAX_DEPTH:
        return []
    if isinstance(value, list):
        return [text for member in value for text in _texts(member, keys, by_id, depth + 1)]
    if not isinstance(value, dict):
        return [str(value)]
    node = by_id.get(str(value.get("@id")), {}) | next(_nodes(value | {"mainEntity": None}, 0))
    if "familyName" in node and "name" not in node:
        parts = _texts([node["familyName"], node.get("givenName")], keys, by_id, depth + 1)
        return [", ".join(parts)]
    if "PropertyValue" in _types(node):
        keys = ("value", *keys)
    inner = next((node[key] for key in ("@list", *keys, "isPartOf") if node.get(key)), None)
    return _texts(inner, keys, by_id, depth + 1)
