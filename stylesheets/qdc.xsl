<?xml version="1.0" encoding="UTF-8"?>
<!-- Qualified Dublin Core. It has no wrapper of its own, so each system has made one up. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    exclude-result-prefixes="s">

  <xsl:import href="dublin-core.xsl"/>

  <s:reads namespace="http://worldcat.org/xmlschemas/qdc-1.0/"/>
  <s:reads namespace="http://dspace.org/qualifieddc/"/>
  <s:reads namespace="http://www.bepress.com/OAI/2.0/qualified-dublin-core/"/>
  <s:reads namespace="http://epubs.cclrc.ac.uk/xmlns/qdc/"/>
  <s:reads namespace="http://purl.org/dc/terms/"/>
  <s:reads namespace="http://purl.org/dc/elements/1.1/"/>
  <s:reads namespace="http://www.language-archives.org/OLAC/1.0/"/>
  <s:reads namespace="http://www.language-archives.org/OLAC/1.1/"/>
  <s:reads namespace="http://www.ndltd.org/standards/metadata/etdms/1.0/"/>
  <s:reads namespace="http://www.ndltd.org/standards/metadata/etdms/1.1/"/>
  <s:reads namespace="*" when="2 * count(dc:* | dcterms:*) > count(*)"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="qdc"/>
  </xsl:template>

  <xsl:template match="*" mode="qdc">
    <xsl:apply-templates select="*" mode="qdc-element"/>
    <xsl:call-template name="s:plain-date">
      <xsl:with-param name="among" select="*"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="*" mode="qdc-element">
    <xsl:choose>
      <!-- DSpace logs here who deposited and approved an item, with their e-mail addresses. -->
      <xsl:when test="local-name() = 'description.provenance'
          or (local-name() = 'provenance' and (contains(., '@') or contains(., 'bitstreams:')))"/>
      <!-- OLAC has no creators, only contributors in roles. -->
      <xsl:when test="self::dc:contributor and @*[local-name() = 'code'] = 'author'">
        <dc:creator><xsl:call-template name="s:text"/></dc:creator>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="." mode="dc"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
