"""The metadata that a page carries for machines: Dublin Core, Highwire, JSON-LD, Open Graph."""

import re
from collections.abc import Iterator

from oai2lod import iris
from oai2lod.config.fields import own_field
from oai2lod.notes import Notes
from oai2lod.row import column_key
from oai2lod.sources.html import jsonld
from oai2lod.sources.html.page import Page, without_markup
from oai2lod.sources.rows import text_of
from oai2lod.text import xml_text

# A field, its text and its language.
Statement = tuple[str, str, str]

# By the name after `citation_`. Of the names for one field, the first that a page has is used.
_HIGHWIRE = {
    "dc:title": "title",
    "dc:creator": "author authors",
    "dc:contributor": "editor",
    "dc:date": "publication_date date cover_date online_date year",
    "dc:description": "abstract",
    "dc:subject": "keywords keyword",
    "dc:language": "language",
    "dc:publisher": "publisher dissertation_institution technical_report_institution",
    "dc:type": "article_type dissertation_name",
    "dcterms:isPartOf": "journal_title conference_title inbook_title book_title series_title",
    "bibo:doi": "doi",
    "bibo:isbn": "isbn",
    "bibo:pmid": "pmid",
    "bibo:volume": "volume",
    "bibo:issue": "issue",
    "bibo:pageStart": "firstpage",
    "bibo:pageEnd": "lastpage",
    "edm:isShownBy": "pdf_url",
}
_GENERAL = {
    "dc:description": "description og:description",
    "dc:subject": "keywords",
    "edm:object": "og:image",
}
_LISTS = {"keywords": "[;,]", "citation_authors": ";", "citation_keywords": ";"}
_DOI = re.compile(r"(?i)(?:doi:\s*|info:doi/|https?://(?:dx\.)?doi\.org/)?(10\.\d{4,9}/\S+)")
_DAY = re.compile(r"(\d{4})/(\d\d?)(?:/(\d\d?))?")


def statements(page: Page, notes: Notes, place: str) -> list[Statement]:
    """None at all unless the page describes an item. Each field comes from one vocabulary."""
    tags = _meta_tags(page)
    highwire = list(_named(tags, _HIGHWIRE, "citation_"))
    dublin_core = list(_dublin_core(tags))
    linked = [(field, text, "") for field, text in jsonld.statements(page, notes, place)]
    described = {field for field, _, _ in (*highwire, *dublin_core, *linked)}
    if not described & {"dc:title", "dc:creator", "bibo:doi", "dc:identifier"}:
        return []
    # Highwire's authors and date are the work's; Dublin Core's are often the deposit's.
    first = [each for each in highwire if each[0] in ("dc:creator", "dc:date")]
    title = [("dc:title", page.root.findtext(".//title") or "", "")]
    general = _named(tags, _GENERAL | {"dc:title": "og:title"}, "")
    found: list[Statement] = []
    for vocabulary in (first, dublin_core, highwire, linked, general, title):
        filled = {field for field, _, _ in found} - {"dc:identifier"}
        found += (_tidy(page, *each) for each in vocabulary if each[0] not in filled)
    found += [
        _tidy(page, "dc:identifier", text, "") for name, text, _ in found if name == "bibo:doi"
    ]
    if address := page.url or page.base:
        found += [("dc:identifier", address, "")]
        found += [("edm:isShownAt", address, "")] * ("edm:isShownAt" not in described)
    # Two authors may have the same name.
    creators = [each for each in found if each[0] == "dc:creator"]
    others = dict.fromkeys(each for each in found if each[0] != "dc:creator")
    return [each for each in (*others, *creators) if each[1]]


def to_xml(found: list[Statement]) -> bytes:
    """The form that webpage.xsl reads."""
    values = "".join(
        f'<value field="{field}" xml:lang="{language}">{xml_text(text_of(text))}</value>'
        for field, text, language in found
    )
    return f'<page xmlns="urn:oai2lod:page">{values}</page>'.encode()


def _meta_tags(page: Page) -> list[Statement]:
    tags = []
    for meta in page.root.iter("meta"):
        name = (meta.get("name") or meta.get("property") or "").strip().lower()
        language = iris.repair_language(meta.get("xml:lang") or meta.get("lang") or "")
        if text := (meta.get("content") or "").strip():
            tags.append((name.removeprefix("bepress_"), text, language))
    return tags


def _named(tags: list[Statement], table: dict[str, str], prefix: str) -> Iterator[Statement]:
    present = {name for name, _, _ in tags}
    for field, names in table.items():
        chosen = next((prefix + name for name in names.split() if prefix + name in present), None)
        for name, text, language in tags:
            if name == chosen:
                parts = re.split(_LISTS[name], without_markup(text)) if name in _LISTS else [text]
                yield from ((field, part, language) for part in parts)


def _dublin_core(tags: list[Statement]) -> Iterator[Statement]:
    for name, text, language in tags:
        if name.startswith(("dc.", "dc:", "dcterms.", "dcterms:", "dct.", "dct:")):
            field, _ = own_field(column_key(name))
            # DCTERMS has the fifteen elements again, and an abstract is a description.
            element = field.removeprefix("dcterms:").replace("abstract", "description")
            element = "date" if element in ("issued", "created") else element
            simple, _ = own_field(element)
            if field:
                yield simple or field, text, language


def _tidy(page: Page, field: str, text: str, language: str) -> Statement:
    if field.startswith("edm:"):
        return field, page.absolute(text), ""
    if field in ("dc:identifier", "bibo:doi") and (doi := _DOI.fullmatch(text)):
        return field, doi[1] if field == "bibo:doi" else f"https://doi.org/{doi[1]}", ""
    if field == "dc:date" and (day := _DAY.fullmatch(text)) and int(day[2]) <= 12:
        return field, "-".join(part.zfill(2) for part in day.groups() if part), ""
    return field, without_markup(text), language
