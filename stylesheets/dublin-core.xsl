<?xml version="1.0" encoding="UTF-8"?>
<!--
  Dublin Core wherever it is found: simple, qualified, or as an element name with a qualifier.

  The mode "dublin-core" takes a wrapper, and the mode "dc" one of its elements.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:xlink="http://www.w3.org/1999/xlink"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s xlink xsi">

  <xsl:import href="common.xsl"/>

  <xsl:variable name="s:elements" select="concat(' title creator subject description publisher',
      ' contributor date type format identifier source language relation coverage rights ')"/>
  <xsl:variable name="s:refinements" select="concat(
      ' abstract accessRights accrualMethod accrualPeriodicity accrualPolicy alternative audience',
      ' available bibliographicCitation conformsTo created dateAccepted dateCopyrighted',
      ' dateSubmitted educationLevel extent hasFormat hasPart hasVersion instructionalMethod',
      ' isFormatOf isPartOf isReferencedBy isReplacedBy isRequiredBy issued isVersionOf license',
      ' mediator medium modified provenance references replaces requires rightsHolder spatial',
      ' tableOfContents temporal valid ')"/>
  <xsl:variable name="s:lower-refinements" select="translate($s:refinements, $s:upper, $s:lower)"/>
  <!-- The qualified names of DSpace and bepress that are not those of DCTERMS. -->
  <xsl:variable name="s:qualified-names" select="concat(
      ' contributor/author=dc:creator date/copyright=dcterms:dateCopyrighted',
      ' date/submitted=dcterms:dateSubmitted date/accepted=dcterms:dateAccepted',
      ' date/updated=dcterms:modified identifier/citation=dcterms:bibliographicCitation',
      ' relation/ispartofseries=dcterms:isPartOf rights/holder=dcterms:rightsHolder',
      ' title/translated=dcterms:alternative contributor/advisor=relators:ths',
      ' contributor/editor=relators:edt contributor/illustrator=relators:ill',
      ' contributor/translator=relators:trl ')"/>

  <xsl:template match="*" mode="dublin-core">
    <xsl:choose>
      <xsl:when test="ancestor-or-self::*/@xml:lang">
        <xsl:apply-templates select="*" mode="dc"/>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="*" mode="dc-shortcut"/></xsl:otherwise>
    </xsl:choose>
    <xsl:for-each select="text()[normalize-space()]">
      <vocab:text><xsl:call-template name="s:text"/></vocab:text>
    </xsl:for-each>
    <xsl:if test="not(normalize-space(dc:date))">
      <xsl:call-template name="s:plain-date">
        <xsl:with-param name="among" select="*"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- Nearly every value passes here, so the usual ones take a short way to the same result. -->
  <xsl:template mode="dc-shortcut" match="dc:title | dc:creator | dc:subject | dc:description
      | dc:publisher | dc:contributor | dc:date | dc:type | dc:format | dc:identifier | dc:source
      | dc:language | dc:relation | dc:coverage | dc:rights">
    <xsl:choose>
      <xsl:when test="not(* or @* or contains(., '://'))">
        <xsl:copy><xsl:value-of select="."/></xsl:copy>
      </xsl:when>
      <xsl:when test="* or count(@*) > count(@xml:lang[. != '*' and . != 'none'])">
        <xsl:apply-templates select="." mode="dc"/>
      </xsl:when>
      <xsl:when test="not(contains(., '://')) or self::dc:title or self::dc:creator
          or self::dc:date">
        <xsl:copy><xsl:copy-of select="@xml:lang"/><xsl:value-of select="."/></xsl:copy>
      </xsl:when>
      <xsl:when test="(starts-with(., 'http://') or starts-with(., 'https://'))
          and not(contains(normalize-space(), ' ') or contains(., '&#xa0;')
          or contains(substring-after(., ':'), 'http'))">
        <xsl:copy>
          <xsl:attribute name="rdf:resource"><xsl:value-of select="."/></xsl:attribute>
        </xsl:copy>
      </xsl:when>
      <xsl:otherwise><xsl:copy><xsl:call-template name="s:content"/></xsl:copy></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="*" mode="dc-shortcut">
    <xsl:apply-templates select="." mode="dc"/>
  </xsl:template>

  <!-- dc:date for a record that has refined dates only: the one that says most about the item. -->
  <xsl:template name="s:plain-date">
    <xsl:param name="among"/>
    <xsl:variable name="dates"
        select="($among[starts-with(local-name(), 'date') or local-name() = 'Date']
        | $among/self::dcterms:*[contains(' issued created available modified valid ',
        concat(' ', local-name(), ' '))])[normalize-space()]"/>
    <xsl:if test="$dates and not($dates[string-length(local-name()) = 4])">
      <xsl:for-each select="$dates">
        <xsl:sort data-type="number" order="descending" select="string-length(substring-after(
            ' issued created dateCopyrighted dateAccepted dateSubmitted available modified valid ',
            concat(' ', substring(local-name(), 1 + 5 * starts-with(local-name(), 'date.')))))"/>
        <xsl:if test="position() = 1"><dc:date><xsl:call-template name="s:text"/></dc:date></xsl:if>
      </xsl:for-each>
    </xsl:if>
  </xsl:template>

  <xsl:template mode="dc" match="dc:title | dc:creator | dc:subject | dc:description | dc:publisher
      | dc:contributor | dc:date | dc:type | dc:format | dc:identifier | dc:source | dc:language
      | dc:relation | dc:coverage | dc:rights">
    <xsl:call-template name="s:property">
      <xsl:with-param name="name" select="concat('dc:', local-name())"/>
    </xsl:call-template>
  </xsl:template>

  <!-- Servers forget the prefix, add qualifiers, and bring their own elements. -->
  <xsl:template match="*" mode="dc">
    <xsl:variable name="uri" select="namespace-uri()"/>
    <xsl:variable name="name" select="concat(local-name(), '.')"/>
    <xsl:variable name="known">
      <xsl:call-template name="s:property-for">
        <xsl:with-param name="element" select="substring-before($name, '.')"/>
        <xsl:with-param name="qualifier" select="substring-after(local-name(), '.')"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="dublin" select="starts-with($uri, 'http://purl.org/dc/')"/>
    <xsl:variable name="own-vocabulary" select="not($dublin) and $uri != namespace-uri(..)
        and starts-with($uri, 'http') and not(contains($uri, ' '))
        and not(contains($uri, 'openarchives.org/OAI/')) and (self::rdf:type or not(self::rdf:*))
        and contains('/#', substring($uri, string-length($uri)))"/>
    <xsl:choose>
      <xsl:when test="* and not($dublin or string($known) or text()[normalize-space()])">
        <xsl:apply-templates select="*" mode="dc"/>
      </xsl:when>
      <xsl:when test="$own-vocabulary and (self::rdf:type or not(string($known)))">
        <xsl:element name="{local-name()}" namespace="{$uri}">
          <xsl:call-template name="s:content"/>
        </xsl:element>
      </xsl:when>
      <xsl:when test="string($known)">
        <xsl:call-template name="s:property">
          <xsl:with-param name="name" select="string($known)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="s:property">
          <xsl:with-param name="name" select="concat('vocab:', local-name())"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The property for an element name and a qualifier, in any case; nothing if there is none. -->
  <xsl:template name="s:property-for">
    <xsl:param name="element"/>
    <xsl:param name="qualifier"/>
    <xsl:variable name="e" select="translate($element, $s:upper, $s:lower)"/>
    <xsl:variable name="q" select="translate($qualifier, $s:upper, $s:lower)"/>
    <xsl:variable name="named" select="substring-before(
        substring-after($s:qualified-names, concat(' ', $e, '/', $q, '=')), ' ')"/>
    <xsl:variable name="simple" select="contains($s:elements, concat(' ', $e, ' '))"/>
    <xsl:variable name="term" select="concat(' ', substring($q, 1 div $simple),
        substring($e, 1 div not($simple)), ' ')"/>
    <xsl:choose>
      <xsl:when test="$named"><xsl:value-of select="$named"/></xsl:when>
      <xsl:when test="contains($s:lower-refinements, $term)">
        <xsl:value-of select="concat('dcterms:', substring($s:refinements,
            string-length(substring-before($s:lower-refinements, $term)) + 2,
            string-length($term) - 2))"/>
      </xsl:when>
      <xsl:when test="$simple"><xsl:value-of select="concat('dc:', $e)"/></xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- The context element as the property `name`. -->
  <xsl:template name="s:property">
    <xsl:param name="name"/>
    <xsl:variable name="link" select="(@rdf:resource | @valueURI | @xlink:href)[contains(., ':')]"/>
    <xsl:variable name="simple" select="substring-after($name, 'dc:')"/>
    <xsl:choose>
      <xsl:when test="$link and $simple and (normalize-space() or $simple = 'creator'
          or $simple = 'title' or $simple = 'date')">
        <xsl:call-template name="s:entity">
          <xsl:with-param name="element" select="$simple"/>
          <xsl:with-param name="label">
            <xsl:variable name="words"><xsl:apply-templates mode="words"/></xsl:variable>
            <xsl:value-of select="normalize-space($words)"/>
          </xsl:with-param>
          <xsl:with-param name="iri" select="$link"/>
          <xsl:with-param name="class">
            <xsl:choose>
              <xsl:when test="contains('creator contributor publisher', $simple)">
                <xsl:text>edm:Agent</xsl:text>
              </xsl:when>
              <xsl:when test="contains('subject type', $simple)">skos:Concept</xsl:when>
              <xsl:otherwise>rdf:Description</xsl:otherwise>
            </xsl:choose>
          </xsl:with-param>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="contains(@xsi:type, 'Point') and contains(., 'north=')">
        <xsl:variable name="point" select="concat(., ';')"/>
        <xsl:element name="{$name}"><xsl:value-of select="."/></xsl:element>
        <xsl:call-template name="s:place">
          <xsl:with-param name="label"
              select="substring-before(substring-after($point, 'name='), ';')"/>
          <xsl:with-param name="lat"
              select="substring-before(substring-after($point, 'north='), ';')"/>
          <xsl:with-param name="long"
              select="substring-before(substring-after($point, 'east='), ';')"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:if test="starts-with($name, 'relators:')">
          <dc:contributor><xsl:call-template name="s:content"/></dc:contributor>
        </xsl:if>
        <xsl:element name="{$name}">
          <xsl:call-template name="s:content">
            <xsl:with-param name="text-only"
                select="$simple = 'title' or $simple = 'creator' or $simple = 'date'"/>
          </xsl:call-template>
        </xsl:element>
        <xsl:if test="$link and normalize-space()">
          <xsl:element name="{$name}">
            <xsl:attribute name="rdf:resource"><xsl:value-of select="$link"/></xsl:attribute>
          </xsl:element>
        </xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Inside a property: what the context element holds, with its own line breaks. -->
  <xsl:template name="s:content">
    <xsl:param name="text-only" select="false()"/>
    <xsl:choose>
      <xsl:when test="not(normalize-space())">
        <xsl:attribute name="rdf:resource">
          <xsl:value-of select="@rdf:resource | @valueURI | @xlink:href | */@rdf:about"/>
        </xsl:attribute>
        <!-- OLAC gives languages and types as codes in an attribute. -->
        <xsl:value-of select="@*[local-name() = 'code']"/>
      </xsl:when>
      <xsl:when test="*">
        <xsl:variable name="words"><xsl:apply-templates mode="words"/></xsl:variable>
        <xsl:call-template name="s:text">
          <xsl:with-param name="text" select="normalize-space($words)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$text-only or not(contains(., '://'))">
        <xsl:call-template name="s:text">
          <xsl:with-param name="text" select="."/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="s:value">
          <xsl:with-param name="text" select="string()"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
