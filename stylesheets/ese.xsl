<?xml version="1.0" encoding="UTF-8"?>
<!-- Europeana Semantic Elements. Its own elements become their successors in EDM. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:ese="http://www.europeana.eu/schemas/ese/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    exclude-result-prefixes="s">

  <xsl:import href="dublin-core.xsl"/>

  <s:reads namespace="http://www.europeana.eu/schemas/ese/"/>
  <s:reads namespace="*" when="ese:*"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="(. | ese:record)[last()]" mode="dublin-core"/>
  </xsl:template>

  <xsl:template match="ese:isShownAt | ese:isShownBy | ese:object | ese:rights" mode="dc">
    <xsl:element name="edm:{local-name()}">
      <xsl:attribute name="rdf:resource"><xsl:value-of select="."/></xsl:attribute>
    </xsl:element>
  </xsl:template>

  <xsl:template match="ese:provider | ese:dataProvider" mode="dc">
    <xsl:element name="edm:{local-name()}"><xsl:call-template name="s:text"/></xsl:element>
  </xsl:template>

  <xsl:template match="ese:country | ese:language | ese:year" mode="dc">
    <xsl:element name="edm:{local-name()}"><xsl:value-of select="."/></xsl:element>
  </xsl:template>

  <xsl:template match="ese:type" mode="dc">
    <edm:type><xsl:value-of select="translate(., $s:lower, $s:upper)"/></edm:type>
  </xsl:template>

  <xsl:template match="ese:UGC" mode="dc">
    <edm:ugc><xsl:value-of select="."/></edm:ugc>
  </xsl:template>

  <xsl:template match="ese:uri" mode="dc">
    <dc:identifier><xsl:call-template name="s:code"/></dc:identifier>
  </xsl:template>

  <xsl:template match="ese:unstored | ese:userTag" mode="dc">
    <xsl:element name="ese:{local-name()}"><xsl:call-template name="s:value"/></xsl:element>
  </xsl:template>
</xsl:stylesheet>
