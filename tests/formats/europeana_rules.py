"""Europeana's schemas, and the rules that they cannot state, checked on the XML alone."""

import re

from oai2lod.namespaces import PREFIXES
from tests.support.needs import schema

_NAMESPACES = {name: iri for name, iri in PREFIXES.items() if name != "vocab"}
_RIGHTS = re.compile(
    r"http://(creativecommons\.org/(publicdomain/(mark|zero)/1\.0"
    r"|licenses/by(-nc)?(-sa|-nd)?/\d\.\d(/[a-z]+)?)"
    r"|rightsstatements\.org/vocab/(InC|InC-EDU|InC-OW-EU|NoC-NC|NoC-OKLR|CNE)/1\.0)/"
)
_EDM = (
    "count(edm:ProvidedCHO) = 1 and count(ore:Aggregation) = 1",
    "edm:ProvidedCHO/@rdf:about = ore:Aggregation/edm:aggregatedCHO/@rdf:resource",
    "edm:ProvidedCHO[dc:title or dc:description]",
    "edm:ProvidedCHO[dc:subject or dc:type or dcterms:spatial or dcterms:temporal]",
    "edm:ProvidedCHO[edm:type != 'TEXT' or dc:language]",
    "ore:Aggregation[edm:dataProvider and (edm:isShownAt or edm:isShownBy)]",
    "not(*/*[not(@rdf:resource or normalize-space())])",
    "not(*/*[@rdf:resource][text() or @xml:lang] | //@*[. = ''])",
    "not(*[@rdf:about = following-sibling::*/@rdf:about])",
    "not(//wgs84_pos:lat[not(. * . <= 8100)] | //wgs84_pos:long[not(. * . <= 32400)])",
)
_ESE = (
    "dc:title or dc:description",
    "dc:subject or dc:type or dc:coverage or dcterms:spatial",
    "ese:type != 'TEXT' or dc:language",
    "not(*[not(normalize-space())] | //@*[. = ''])",
)


def found(root, path):
    return root.xpath(path, namespaces=_NAMESPACES)


def check(prefix, root):
    schema({"edm": "edm/EDM.xsd", "ese": "ese/ESE-V3.4.xsd"}[prefix]).assertValid(root)
    assert [rule for rule in (_EDM if prefix == "edm" else _ESE) if not found(root, rule)] == []
    statements = found(root, "*/edm:rights/@rdf:resource | ese:rights/text()")
    assert statements and all(map(_RIGHTS.fullmatch, statements))
