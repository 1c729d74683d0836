<?xml version="1.0" encoding="UTF-8"?>
<!-- RFC 1807, the format for technical reports. How to reach the authors is not published. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:exsl="http://exslt.org/common"
    xmlns:r="http://info.internet.isi.edu:80/in-notes/rfc/files/rfc1807.txt"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:schema="http://schema.org/"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s exsl r">

  <xsl:import href="common.xsl"/>

  <s:reads namespace="http://info.internet.isi.edu:80/in-notes/rfc/files/rfc1807.txt"/>

  <xsl:variable name="s:rfc1807" select="concat(
      ' id=dc:identifier organization=dc:publisher type=dc:type pages=bibo:numPages',
      ' copyright=dc:rights keyword=dc:subject cr-category=dc:subject period=dcterms:temporal',
      ' series=dcterms:isPartOf funding=relators:fnd monitoring=dc:contributor',
      ' contract=schema:funding grant=schema:funding language=dc:language notes=skos:note',
      ' abstract=dc:description revision=vocab:revision withdraw=vocab:withdraw',
      ' retrieval=vocab:retrieval ')"/>

  <xsl:template match="*" mode="describe">
    <xsl:for-each select="r:title">
      <dc:title><xsl:call-template name="s:text"/></dc:title>
    </xsl:for-each>
    <xsl:for-each select="r:author | r:corp-author">
      <dc:creator><xsl:call-template name="s:text"/></dc:creator>
    </xsl:for-each>
    <xsl:for-each select="r:date"><xsl:call-template name="s:date"/></xsl:for-each>
    <xsl:for-each select="r:*">
      <xsl:variable name="as"
          select="substring-before(substring-after($s:rfc1807, concat(' ', local-name(), '=')),
          ' ')"/>
      <xsl:if test="$as">
        <xsl:element name="{$as}"><xsl:call-template name="s:value"/></xsl:element>
      </xsl:if>
    </xsl:for-each>
    <edm:type>TEXT</edm:type>
    <xsl:for-each select="r:handle">
      <xsl:call-template name="s:identifier">
        <xsl:with-param name="scheme" select="'hdl'"/>
      </xsl:call-template>
    </xsl:for-each>
    <!-- These are written "URL:http://…" or "URN:…". -->
    <xsl:variable name="access">
      <xsl:for-each select="r:other_access">
        <s:url>
          <xsl:value-of select="substring(normalize-space(), 1 + 4 * starts-with(
              translate(normalize-space(), 'url', 'URL'), 'URL:'))"/>
        </s:url>
      </xsl:for-each>
    </xsl:variable>
    <xsl:call-template name="s:links">
      <xsl:with-param name="unsorted" select="exsl:node-set($access)/*"/>
    </xsl:call-template>
    <xsl:for-each select="exsl:node-set($access)/*[not(contains(., '://'))]">
      <dc:identifier><xsl:value-of select="."/></dc:identifier>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
