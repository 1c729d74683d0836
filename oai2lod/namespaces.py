"""The prefixes of field names. Stored records use them, so an entry never changes its meaning."""

import re
from functools import lru_cache

OAI = "http://www.openarchives.org/OAI/2.0/"
XML = "http://www.w3.org/XML/1998/namespace"
XSI = "http://www.w3.org/2001/XMLSchema-instance"

PREFIXES = {
    "bibo": "http://purl.org/ontology/bibo/",
    "cc": "http://creativecommons.org/ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcmitype": "http://purl.org/dc/dcmitype/",
    "dcterms": "http://purl.org/dc/terms/",
    "ebucore": "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#",
    "edm": "http://www.europeana.eu/schemas/edm/",
    "ese": "http://www.europeana.eu/schemas/ese/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "oai2lod": "http://www.mediaspaces.info/vocab/oai-pmh.rdf#",
    "ore": "http://www.openarchives.org/ore/terms/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "premis": "http://www.loc.gov/premis/rdf/v3/",
    "prov": "http://www.w3.org/ns/prov#",
    "rdaGr2": "http://rdvocab.info/ElementsGr2/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "relators": "http://id.loc.gov/vocabulary/relators/",
    "schema": "http://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "svcs": "http://rdfs.org/sioc/services#",
    "void": "http://rdfs.org/ns/void#",
    "wgs84_pos": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    # Relative to the base URL: this instance's own properties.
    "vocab": "vocab/",
}

_ELEMENTS = (
    "contributor coverage creator date description format identifier language publisher relation "
    "rights source subject title type"
)
_TERMS = (
    f"{_ELEMENTS} abstract accessRights accrualMethod accrualPeriodicity accrualPolicy alternative "
    "audience available bibliographicCitation conformsTo created dateAccepted dateCopyrighted "
    "dateSubmitted educationLevel extent hasFormat hasPart hasVersion instructionalMethod "
    "isFormatOf isPartOf isReferencedBy isReplacedBy isRequiredBy issued isVersionOf license "
    "mediator medium modified provenance references replaces requires rightsHolder spatial "
    "tableOfContents temporal valid"
)
_EUROPEANA = "dataProvider isShownAt isShownBy object provider rights type"
# By prefix and name in lower case: all the fields of Dublin Core, and those that Europeana needs.
PROPERTIES = {
    prefix: {name.lower(): f"{prefix}:{name}" for name in names.split()}
    for prefix, names in {"dc": _ELEMENTS, "dcterms": _TERMS, "edm": _EUROPEANA}.items()
}

LOCAL_NAME = re.compile(r"[^\W\d][\w.-]*")


def prefixes(base: str) -> dict[str, str]:
    """Every prefix with its absolute namespace."""
    return PREFIXES | {"vocab": base + PREFIXES["vocab"]}


@lru_cache(maxsize=4096)
def field_name(iri: str) -> str:
    """`dc:title` for a property in a known namespace, `<iri>` for any other."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace) and LOCAL_NAME.fullmatch(iri, len(namespace)):
            return f"{prefix}:{iri[len(namespace) :]}"
    return f"<{iri}>"


@lru_cache(maxsize=4096)
def field_iri(name: str) -> str:
    """The property that a published field stands for; relative if it is one of our own."""
    if name.startswith("<"):
        return name[1:-1]
    prefix, _, local = name.partition(":")
    return PREFIXES[prefix] + local


def is_published(name: str) -> bool:
    """A field without a prefix is a working field."""
    return ":" in name or name.startswith("<")
