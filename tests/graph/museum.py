"""A site with an outside triple store, whose records say whatever RDF a test gives them."""

from xml.sax.saxutils import escape, quoteattr

from oai2lod.namespaces import PREFIXES
from tests.support.site import Site
from tests.support.stores import by_value

MOST_ROWS = 400
XSD = PREFIXES["xsd"]
HORSES = "http://example.org/ἵπποι/😀?a='1'&b=%20"
ODD = "a \"b\" 'c' \\ \\u0041 \r\n\t <&> } ; DROP ALL # \u2028 é 😀 ^{x}^"
_NAMESPACES = " ".join(f'xmlns:{p}="{PREFIXES[p]}"' for p in ("dc", "rdf", "skos"))
_STYLESHEET = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:import href="oai2lod:common.xsl"/>
  <xsl:template match="thing" mode="describe"><xsl:copy-of select="*"/></xsl:template>
</xsl:stylesheet>"""
_SOURCE = """
[sources.things]
type = "xml"
path = "things.xml"
records = "//thing"
id = "@id"
stylesheet = "things.xsl"
"""


def title(text, language="en"):
    return f'<dc:title xml:lang="{language}">{escape(text, {chr(13): "&#13;"})}</dc:title>'


def typed(text, datatype):
    return f'<dc:date rdf:datatype="{datatype}">{escape(text)}</dc:date>'


def subject(label, iri=None):
    about = f" rdf:about={quoteattr(iri)}" if iri else ""
    concept = f"<skos:Concept{about}><skos:prefLabel>{label}</skos:prefLabel></skos:Concept>"
    return f"<dc:subject>{concept}</dc:subject>"


class Museum(Site):
    def __init__(self, folder, store, more=""):
        super().__init__(folder, _SOURCE + more + store.table())
        (folder / "things.xsl").write_text(_STYLESHEET)
        self.store, self.name, self.things = store, f"{self.base}graph", {}

    def use(self, table):
        self.configure(_SOURCE + table)

    def deliver(self, status=0, **things):
        """Harvest with these records added or changed, and without those that are None."""
        self.things = {name: rdf for name, rdf in (self.things | things).items() if rdf}
        body = "".join(f'<thing id="{name}">{rdf}</thing>' for name, rdf in self.things.items())
        (self.folder / "things.xml").write_text(f"<all {_NAMESPACES}>{body}</all>", "utf-8")
        return self.run("harvest", "--full", "--allow-deletions", status=status)

    def is_mirrored(self):
        return self.store.triples(self.name) == by_value(self.export())

    def assert_mirrored(self):
        difference = self.store.triples(self.name) ^ by_value(self.export())
        assert not difference, sorted(triple[:300] for triple in difference)
