"""The peers of a harvest that are written in Python. Each imports only what it needs."""

import sys
from pathlib import Path

_STYLESHEET = b"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:oai="http://www.openarchives.org/OAI/2.0/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:v="http://www.mediaspaces.info/vocab/oai-pmh.rdf#">
  <xsl:template match="/"><rdf:RDF><xsl:for-each select="*/*/oai:record">
    <v:Item rdf:about="http://example.org/item/{oai:header/oai:identifier}">
      <v:origin rdf:resource="http://example.org/oai?identifier={oai:header/oai:identifier}"/>
      <xsl:for-each select="oai:header/oai:setSpec">
        <v:set rdf:resource="http://example.org/set/{.}"/>
      </xsl:for-each>
      <xsl:for-each select="oai:metadata/*/dc:*">
        <xsl:copy><xsl:value-of select="."/></xsl:copy>
      </xsl:for-each>
    </v:Item>
  </xsl:for-each></rdf:RDF></xsl:template>
</xsl:stylesheet>"""


def plain(url):
    """Sickle, one XSLT for each page, and rdflib's parser into a graph in memory."""
    import logging

    import rdflib
    from lxml import etree
    from sickle import Sickle
    from sickle.iterator import OAIResponseIterator

    logging.disable()
    transform, graph = etree.XSLT(etree.fromstring(_STYLESHEET)), rdflib.Graph()
    for page in Sickle(url, iterator=OAIResponseIterator).ListRecords(metadataPrefix="oai_dc"):
        graph.parse(data=etree.tostring(transform(page.xml)), format="xml")
    print(len(list(graph.subjects(rdflib.RDF.type))))


def bulk(triples, folder):
    """Our triples from a file into an empty store, with all cores: no harvest can be quicker."""
    from pyoxigraph import Store

    store = Store(folder)
    store.bulk_load(path=Path(triples), lenient=True)
    store.flush()


if __name__ == "__main__":
    {"plain": plain, "bulk": bulk}[sys.argv[1]](*sys.argv[2:])
