"""The way that a record came before it reached our source."""

import re

from lxml import etree

from oai2lod.fetch import public_url
from oai2lod.iris import repair_iri
from oai2lod.record import Provenance
from oai2lod.sources.elements import local_name, text_in
from oai2lod.sources.oai.dates import datestamp

MAX_HOPS = 20
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_NOT_A_URI = re.compile(r"%(?![0-9A-Fa-f]{2})|#.*#|[\[\]]|^:|^$")


def earlier_hops(about: etree._Element) -> list[Provenance]:
    """Nearest first. We publish these again, so a hop that the schema would refuse is left out."""
    hops = []
    for origin in about.iterfind("{*}provenance//{*}originDescription"):
        parts = {local_name(part): part for part in origin}
        hop = Provenance(
            datestamp(origin.get("harvestDate", "")),
            _BOOLEANS.get(origin.get("altered", "").strip().lower(), True),
            repair_iri(public_url(text_in(parts.get("baseURL")))) or "",
            text_in(parts.get("identifier")),
            datestamp(text_in(parts.get("datestamp"))),
            repair_iri(text_in(parts.get("metadataNamespace"))) or "",
        )
        is_whole = hop.harvest_date and hop.base_url and hop.datestamp and hop.namespace
        if is_whole and not _NOT_A_URI.search(hop.identifier):
            hops.append(hop)
    return hops[:MAX_HOPS]
