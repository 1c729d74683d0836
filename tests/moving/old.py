"""Configs and stylesheets in the manner of the OAI2LOD Server of 2008."""

ITEM = "http://www.mediaspaces.info/vocab/oai-pmh.rdf#Item"
SIMMETRICS = "uk.ac.shef.wit.simmetrics.similaritymetrics."


def config(server="", oai="", more="", url="https://www.prints.example.org/oai"):
    return f"""
@prefix c: <http://www.mediaspaces.info/vocab/oai2lod-server-config.rdf#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix dc: <http://purl.org/dc/elements/1.1/> .
<> a c:Server; c:publishes <repo>; {server} .
<repo> a c:OAIServer; c:serverURL <{url}>; {oai} .
{more}"""


def endpoint(url, *rules):
    listed = ", ".join(f"[ a c:LinkingRule; {each} ]" for each in rules)
    return f"<far> a c:LinkedSPARQLEndpoint; c:sparqlService <{url}>; c:linkingRule {listed} ."


def rule(metric=SIMMETRICS + "Levenshtein", least=0.9, source="dc:subject", kind=ITEM):
    return (
        f"c:sourceType <{kind}>; c:sourceProperty {source}; c:targetType <http://t.example/Thing>;"
        " c:targetProperty rdfs:label; c:linkingProperty rdfs:seeAlso;"
        f' c:similarityMetrics "{metric}"; c:minSimilarity {least}'
    )


def stylesheet(inside="", after="", version="1.0"):
    """`inside` goes into each item's description, and `after` follows it."""
    return f"""<xsl:transform version="{version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
  xmlns:o="http://www.openarchives.org/OAI/2.0/" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:own="http://baseURI/terms#"
  xmlns:v="http://www.mediaspaces.info/vocab/oai-pmh.rdf#">
<xsl:template match="/o:OAI-PMH">
  <rdf:RDF xml:base="http://baseURI/">
    <xsl:for-each select="o:ListRecords/o:record">
      <xsl:variable name="id" select="o:header/o:identifier"/>
      <v:Item rdf:about="/resource/item/{{$id}}">
        <v:set rdf:resource="/resource/set/{{o:header/o:setSpec}}"/>
        <v:origin rdf:resource="http://sourceURI/?verb=GetRecord&amp;identifier={{$id}}"/>
        <xsl:copy-of select="o:metadata/*/dc:*"/>
        {inside}
      </v:Item>
      {after}
    </xsl:for-each>
  </rdf:RDF>
</xsl:template>
</xsl:transform>"""
