"""What fields are called on a page, and the order that they come in."""

import re
import tomllib

from oai2lod.resources import VOCAB

# Fields are shown in this order, and any others after them.
_LABELS = {
    "dc:title": "Title",
    "dcterms:alternative": "Other title",
    "dc:creator": "Creator",
    "dc:contributor": "Contributor",
    "dc:date": "Date",
    "dcterms:created": "Created",
    "dcterms:issued": "Issued",
    "dc:description": "Description",
    "dcterms:abstract": "Abstract",
    "dc:subject": "Subject",
    "vocab:lcc": "LC class",
    "vocab:ddc": "Dewey class",
    "vocab:udc": "UDC class",
    "dcterms:spatial": "Place",
    "dcterms:temporal": "Period",
    "dc:coverage": "Coverage",
    "dc:publisher": "Publisher",
    "relators:pup": "Place of publication",
    "dc:type": "Type",
    "edm:type": "Media type",
    "dc:format": "Format",
    "dcterms:medium": "Medium",
    "dcterms:extent": "Extent",
    "bibo:edition": "Edition",
    "dc:language": "Language",
    "dcterms:isPartOf": "Part of",
    "dcterms:bibliographicCitation": "Citation",
    "bibo:volume": "Volume",
    "bibo:issue": "Issue",
    "bibo:pages": "Pages",
    "bibo:pageStart": "First page",
    "bibo:pageEnd": "Last page",
    "bibo:numPages": "Number of pages",
    "dc:source": "Source",
    "dc:relation": "Related",
    "dc:rights": "Rights",
    "dcterms:license": "Licence",
    "edm:rights": "Rights statement",
    "dc:identifier": "Identifier",
    "bibo:doi": "DOI",
    "bibo:isbn": "ISBN",
    "bibo:issn": "ISSN",
    "bibo:eissn": "Online ISSN",
    "bibo:lccn": "LCCN",
    "bibo:oclcnum": "OCLC number",
    "bibo:pmid": "PubMed ID",
    "bibo:uri": "URI",
    "edm:isShownAt": "Original",
    "edm:isShownBy": "File",
    "edm:hasView": "Further file",
    "edm:object": "Preview",
    "owl:sameAs": "Same as",
    "rdf:type": "Class",
    "ebucore:hasMimeType": "File type",
    "skos:prefLabel": "Name",
    "skos:altLabel": "Other name",
    "wgs84_pos:lat": "Latitude",
    "wgs84_pos:long": "Longitude",
}
_RANKS = {name: rank for rank, name in enumerate(_LABELS)}
_ROLES: dict[str, str] = tomllib.loads((VOCAB / "roles.toml").read_text(encoding="utf-8"))


def label_of(name: str) -> str:
    """`dcterms:isFormatOf` is "Is format of"."""
    if name in _LABELS:
        return _LABELS[name]
    local = re.split("[:/#]", name.rstrip(">"))[-1]
    if name.startswith("relators:"):
        return _ROLES.get(local, f"Role “{local}”")
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", local).capitalize()


def rank_of(name: str) -> float:
    """Roles follow the contributors."""
    unlisted = _RANKS["dc:contributor"] + 0.5 if name.startswith("relators:") else len(_RANKS)
    return _RANKS.get(name, unlisted)
