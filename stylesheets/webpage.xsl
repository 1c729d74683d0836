<?xml version="1.0" encoding="UTF-8"?>
<!-- The metadata that the html source found embedded in a page, already sorted into fields. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    exclude-result-prefixes="s">

  <xsl:import href="common.xsl"/>

  <s:reads namespace="urn:oai2lod:page"/>

  <xsl:template match="*" mode="describe">
    <xsl:for-each select="*">
      <xsl:element name="{@field}">
        <xsl:choose>
          <xsl:when test="@field = 'dc:title' or @field = 'dc:creator'">
            <xsl:call-template name="s:text"/>
          </xsl:when>
          <xsl:otherwise><xsl:call-template name="s:value"/></xsl:otherwise>
        </xsl:choose>
      </xsl:element>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
