<?xml version="1.0" encoding="UTF-8"?>
<!-- Simple Dublin Core. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:oai="http://www.openarchives.org/OAI/2.0/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    exclude-result-prefixes="s oai">

  <s:reads namespace="http://www.openarchives.org/OAI/2.0/oai_dc/"/>

  <xsl:template match="/">
    <rdf:RDF>
      <xsl:for-each select="oai:OAI-PMH/oai:ListRecords/oai:record">
        <rdf:Description rdf:about="{@iri}">
          <xsl:for-each select="oai:metadata/*/dc:*">
            <xsl:copy>
              <xsl:choose>
                <xsl:when test="starts-with(., 'http') and not(contains(., ' '))">
                  <xsl:attribute name="rdf:resource"><xsl:value-of select="."/></xsl:attribute>
                </xsl:when>
                <xsl:otherwise>
                  <xsl:copy-of select="@xml:lang"/>
                  <xsl:value-of select="."/>
                </xsl:otherwise>
              </xsl:choose>
            </xsl:copy>
          </xsl:for-each>
        </rdf:Description>
      </xsl:for-each>
    </rdf:RDF>
  </xsl:template>
</xsl:stylesheet>
