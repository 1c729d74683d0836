<?xml version="1.0" encoding="UTF-8"?>
<!--
  DSpace's own format: fields named schema.element.qualifier.

  The dc and dcterms schemas become Dublin Core, and a site's own schemas properties of this site.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:dim="http://www.dspace.org/xmlns/dspace/dim"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s dim">

  <xsl:import href="dublin-core.xsl"/>

  <s:reads namespace="http://www.dspace.org/xmlns/dspace/dim"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="dim"/>
  </xsl:template>

  <xsl:template match="*" mode="dim">
    <xsl:variable name="fields" select=".//dim:field[normalize-space()]"/>
    <xsl:variable name="dublin" select="$fields[@mdschema = 'dc' or @mdschema = 'dcterms']"/>
    <xsl:variable name="dates"
        select="$dublin[@element = 'date' or @element = 'issued' or @element = 'created']"/>
    <xsl:apply-templates select="$fields" mode="dim-field">
      <xsl:sort select="not(@element = 'title')"/>
      <!-- The abstract is the first description. -->
      <xsl:sort select="@element = 'description' and not(@qualifier = 'abstract')"/>
    </xsl:apply-templates>
    <xsl:if test="not($dates[@element = 'date' and not(@qualifier != '')])">
      <xsl:for-each select="$dates[not(starts-with(@qualifier, 'embargo'))]">
        <xsl:sort select="not(@qualifier = 'issued' or @element = 'issued')"/>
        <xsl:sort select="not(@qualifier = 'created' or @element = 'created')"/>
        <xsl:sort select="@qualifier = 'accessioned' or @qualifier = 'available'
            or @qualifier = 'updated'"/>
        <xsl:if test="position() = 1"><dc:date><xsl:value-of select="."/></dc:date></xsl:if>
      </xsl:for-each>
    </xsl:if>
    <!-- DSpace adds the item's own handle after any that the depositor gave. -->
    <xsl:variable name="uris"
        select="$dublin[@element = 'identifier' and @qualifier = 'uri'][contains(., '://')]"/>
    <xsl:variable name="handles" select="$uris[contains(., 'handle')]"/>
    <edm:isShownAt rdf:resource="{($handles | $uris[not($handles)])[last()]}"/>
  </xsl:template>

  <xsl:template match="dim:field" mode="dim-field">
    <xsl:variable name="name" select="concat(@mdschema, '.', @element,
        substring('.', 1 div (@qualifier != '')), @qualifier)"/>
    <xsl:variable name="lower" select="translate($name, $s:upper, $s:lower)"/>
    <xsl:variable name="dublin" select="@mdschema = 'dc' or @mdschema = 'dcterms'"/>
    <xsl:variable name="known">
      <xsl:if test="$dublin">
        <xsl:call-template name="s:property-for">
          <xsl:with-param name="element" select="@element"/>
          <xsl:with-param name="qualifier" select="@qualifier"/>
        </xsl:call-template>
      </xsl:if>
    </xsl:variable>
    <xsl:choose>
      <!-- Who deposited the item, how to reach people, and the repository's own bookkeeping. -->
      <xsl:when test="$lower = 'dc.description.provenance' or $lower = 'dc.date.accessioned'
          or contains($lower, 'mail') or contains($lower, 'phone') or contains($lower, 'submitter')
          or contains($lower, 'depositor') or contains($lower, 'internal')
          or contains($lower, 'private')
          or contains($lower, '.admin') or contains(' dspace eperson workflow relation cris ',
          concat(' ', @mdschema, ' '))"/>
      <xsl:when test="$known = 'dc:identifier' and not(contains($lower, 'orcid'))">
        <xsl:call-template name="s:identifier">
          <xsl:with-param name="scheme" select="@qualifier"/>
        </xsl:call-template>
        <xsl:if test="@qualifier = 'isbn' or @qualifier = 'issn'">
          <xsl:element name="bibo:{@qualifier}"><xsl:value-of select="."/></xsl:element>
        </xsl:if>
      </xsl:when>
      <!-- An embargo's end is not the item's date, and an author's ORCID is no further author. -->
      <xsl:when test="($known = 'dc:date' and @qualifier != '')
          or contains($lower, 'orcid') or contains($lower, 'affiliation')">
        <xsl:call-template name="s:dim-own">
          <xsl:with-param name="name" select="$name"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$known = 'dc:language'">
        <dc:language><xsl:value-of select="."/></dc:language>
      </xsl:when>
      <xsl:when test="$known = 'dcterms:abstract'">
        <dc:description><xsl:call-template name="s:content"/></dc:description>
      </xsl:when>
      <xsl:when test="contains(' dc:creator dc:contributor dc:subject ', concat(' ', $known, ' '))">
        <xsl:variable name="orcid"
            select="translate(@authority, '123456789X', '0000000000') = '0000-0000-0000-0000'"/>
        <xsl:call-template name="s:entity">
          <xsl:with-param name="element" select="substring-after($known, ':')"/>
          <xsl:with-param name="class"
              select="concat(substring('skos:Concept', 1 div ($known = 'dc:subject')),
              substring('edm:Agent', 1 div ($known != 'dc:subject')))"/>
          <xsl:with-param name="iri">
            <xsl:if test="@authority">
              <xsl:call-template name="s:iri">
                <xsl:with-param name="id" select="@authority"/>
                <xsl:with-param name="scheme" select="substring('orcid', 1 div $orcid)"/>
              </xsl:call-template>
            </xsl:if>
          </xsl:with-param>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="string($known)">
        <xsl:call-template name="s:property">
          <xsl:with-param name="name" select="string($known)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="s:dim-own">
          <xsl:with-param name="name" select="$name"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="s:dim-own">
    <xsl:param name="name"/>
    <!-- DSpace allows field names that XML does not. -->
    <xsl:variable name="plain" select="translate($name,
        translate($name, concat($s:upper, $s:lower, '0123456789._-'), ''), '')"/>
    <xsl:element name="vocab:{
        substring('_', 1 div contains('0123456789.-', substring($plain, 1, 1)))}{$plain}">
      <xsl:call-template name="s:content"/>
    </xsl:element>
  </xsl:template>
</xsl:stylesheet>
