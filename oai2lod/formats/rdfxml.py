"""All that is published about an item, as RDF/XML in `/oai`."""

from lxml import etree

from oai2lod.formats import rdf
from oai2lod.formats.base import Format, NotOffered
from oai2lod.namespaces import OAI, PREFIXES, XSI
from oai2lod.record import Record
from oai2lod.xslt import xml_parser


def document(record: Record, base: str) -> etree._Element:
    """Raises NotOffered."""
    try:
        return etree.fromstring(
            rdf.convert(rdf.ntriples(record, base), "rdfxml", base), xml_parser()
        )
    except ValueError as error:
        raise NotOffered(
            "RDF/XML cannot hold a control character, or a property whose name starts with a "
            'digit: add { do = "clean" }, or rename the field'
        ) from error


def payload(root: etree._Element, namespace: str, schema: str) -> bytes:
    """An element that means the same inside an OAI-PMH response, and names its schema."""
    location = f"{{{XSI}}}schemaLocation"
    root.set(location, root.get(location) or f"{namespace} {schema}")
    text = etree.tostring(root, encoding="utf-8", xml_declaration=False, with_tail=False)
    if None not in root.nsmap and next(root.iter("{}*"), None) is not None:
        # Or the response's default namespace would take in the elements that have none.
        return text.replace(b" ", b' xmlns="" ', 1)
    return text


class RdfXml(Format):
    def describe(self) -> tuple[str, str]:
        return PREFIXES["rdf"], OAI + "rdf.xsd"

    def render(self, record: Record, base: str) -> bytes:
        return payload(document(record, base), *self.describe())
