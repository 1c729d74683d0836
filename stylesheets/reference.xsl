<?xml version="1.0" encoding="UTF-8"?>
<!-- What bibtex.xsl, ris.xsl and endnote.xsl share: they say which values play which part. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:r="urn:oai2lod:row"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    exclude-result-prefixes="s r">

  <xsl:import href="common.xsl"/>

  <!-- Each value whose name is in a table such as ' ab=dc:description ', as that property. -->
  <xsl:template name="s:listed">
    <xsl:param name="table"/>
    <xsl:for-each select="r:value">
      <xsl:variable name="property"
          select="substring-before(substring-after($table, concat(' ', @name, '=')), ' ')"/>
      <xsl:if test="$property and not(contains(@name, '='))">
        <xsl:element name="{$property}"><xsl:value-of select="normalize-space()"/></xsl:element>
      </xsl:if>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="s:reference">
    <xsl:param name="title"/>
    <!-- In words. -->
    <xsl:param name="type"/>
    <xsl:param name="editors" select="/.."/>
    <xsl:param name="translators" select="/.."/>
    <xsl:param name="year"/>
    <!-- Such as 2012/07/03, 2012-07, SEP 22, September or 9. -->
    <xsl:param name="date"/>
    <xsl:param name="container"/>
    <xsl:param name="pages"/>
    <xsl:param name="last-page"/>
    <xsl:param name="dois"/>
    <!-- ISBNs and ISSNs. -->
    <xsl:param name="numbers"/>
    <xsl:param name="urls"/>
    <xsl:param name="files" select="/.."/>
    <dc:title><xsl:value-of select="normalize-space($title)"/></dc:title>
    <dc:type><xsl:value-of select="$type"/></dc:type>
    <edm:type>
      <xsl:variable name="kind" select="translate($type, $s:upper, $s:lower)"/>
      <xsl:choose>
        <xsl:when test="contains($kind, 'video') or contains($kind, 'film')">VIDEO</xsl:when>
        <xsl:when test="contains($kind, 'sound') or $kind = 'audio'">SOUND</xsl:when>
        <xsl:when test="contains(' artwork figure image map ', concat(' ', $kind, ' '))">IMAGE</xsl:when>
        <xsl:otherwise>TEXT</xsl:otherwise>
      </xsl:choose>
    </edm:type>
    <xsl:for-each select="$editors">
      <dc:contributor><xsl:value-of select="."/></dc:contributor>
      <relators:edt><xsl:value-of select="."/></relators:edt>
    </xsl:for-each>
    <xsl:for-each select="$translators">
      <dc:contributor><xsl:value-of select="."/></dc:contributor>
      <relators:trl><xsl:value-of select="."/></relators:trl>
    </xsl:for-each>
    <xsl:call-template name="s:date">
      <xsl:with-param name="text">
        <xsl:call-template name="s:issued">
          <xsl:with-param name="year" select="normalize-space(translate($year, '/', ' '))"/>
          <xsl:with-param name="date" select="normalize-space(translate($date, '/-', '  '))"/>
        </xsl:call-template>
      </xsl:with-param>
    </xsl:call-template>
    <dcterms:isPartOf><xsl:value-of select="normalize-space($container)"/></dcterms:isPartOf>
    <xsl:variable name="range" select="translate($pages, '–— ', '--')"/>
    <xsl:choose>
      <xsl:when test="string($last-page)">
        <bibo:pageStart><xsl:value-of select="$pages"/></bibo:pageStart>
        <bibo:pageEnd><xsl:value-of select="$last-page"/></bibo:pageEnd>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="s:pages">
          <xsl:with-param name="first" select="substring-before($range, '-')"/>
          <xsl:with-param name="last" select="substring-after($range, '-')"/>
          <xsl:with-param name="written" select="$pages"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
    <xsl:for-each select="$dois">
      <xsl:call-template name="s:identifier">
        <xsl:with-param name="id" select="substring-before(concat(., ' ['), ' [')"/>
        <xsl:with-param name="scheme" select="substring('doi', 1 div contains(., '10.'))"/>
      </xsl:call-template>
    </xsl:for-each>
    <xsl:for-each select="$numbers">
      <xsl:call-template name="s:standard-numbers">
        <xsl:with-param name="text" select="normalize-space(translate(., ';,()', '    '))"/>
      </xsl:call-template>
    </xsl:for-each>
    <!-- Reference managers also link to files on their owner's disk. -->
    <xsl:call-template name="s:links">
      <xsl:with-param name="unsorted" select="$urls[starts-with(., 'http')]"/>
      <xsl:with-param name="files" select="$files[starts-with(., 'http')]"/>
    </xsl:call-template>
  </xsl:template>

  <!-- As precise a date as the two give together, which have spaces between their parts. -->
  <xsl:template name="s:issued">
    <xsl:param name="year"/>
    <xsl:param name="date"/>
    <xsl:variable name="fuller" select="normalize-space(substring($year, 1 div not($date)))"/>
    <xsl:variable name="text" select="concat($date, $fuller, ' ')"/>
    <xsl:variable name="yyyy" select="substring-before(concat($year, ' '), ' ')"/>
    <xsl:variable name="first" select="substring-before($text, ' ')"/>
    <xsl:variable name="second" select="substring-before(substring-after($text, ' '), ' ')"/>
    <xsl:variable name="day"
        select="substring-before(substring-after(substring-after($text, ' '), ' '), ' ')"/>
    <xsl:variable name="named" select="substring-before(substring-after(
        ' jan=1 feb=2 mar=3 apr=4 may=5 jun=6 jul=7 aug=8 sep=9 oct=10 nov=11 dec=12 ',
        concat(' ', translate(substring($first, 1, 3), $s:upper, $s:lower), '=')), ' ')"/>
    <xsl:choose>
      <xsl:when test="$first > 999 and (not($yyyy) or $yyyy = $first)">
        <xsl:value-of select="$first"/>
        <xsl:if test="$second >= 1 and 12 >= $second">
          <xsl:value-of select="concat('-', format-number($second, '00'))"/>
          <xsl:if test="$day >= 1 and 31 >= $day">
            <xsl:value-of select="concat('-', format-number($day, '00'))"/>
          </xsl:if>
        </xsl:if>
      </xsl:when>
      <xsl:when test="$yyyy > 999">
        <xsl:value-of select="$yyyy"/>
        <xsl:if test="$named or (not($second) and $first >= 1 and 12 >= $first)">
          <xsl:value-of
              select="concat('-', format-number(concat($named, substring($first, 1 div not($named))), '00'))"/>
        </xsl:if>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="concat($year, substring($date, 1 div not($year)))"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- MEDLINE writes 273-8 for 273 to 278. -->
  <xsl:template name="s:pages">
    <xsl:param name="first"/>
    <xsl:param name="last"/>
    <xsl:param name="written"/>
    <xsl:choose>
      <xsl:when test="$first and $last and translate($last, '-,;?', '') = $last">
        <bibo:pageStart><xsl:value-of select="$first"/></bibo:pageStart>
        <bibo:pageEnd>
          <xsl:if test="$first > $last">
            <xsl:value-of
                select="substring($first, 1, string-length($first) - string-length($last))"/>
          </xsl:if>
          <xsl:value-of select="$last"/>
        </bibo:pageEnd>
      </xsl:when>
      <xsl:otherwise><bibo:pages><xsl:value-of select="$written"/></bibo:pages></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The words of a text that are as long as an ISSN or an ISBN. -->
  <xsl:template name="s:standard-numbers">
    <xsl:param name="text"/>
    <xsl:variable name="word" select="substring-before(concat($text, ' '), ' ')"/>
    <xsl:variable name="plain" select="translate($word, 'x-', 'X')"/>
    <xsl:if test="not(translate($plain, '0123456789X', ''))">
      <xsl:if test="string-length($plain) = 8">
        <bibo:issn>
          <xsl:value-of select="concat(substring($plain, 1, 4), '-', substring($plain, 5))"/>
        </bibo:issn>
      </xsl:if>
      <xsl:if test="string-length($plain) = 10 or string-length($plain) = 13">
        <bibo:isbn><xsl:value-of select="$plain"/></bibo:isbn>
      </xsl:if>
    </xsl:if>
    <xsl:if test="contains($text, ' ')">
      <xsl:call-template name="s:standard-numbers">
        <xsl:with-param name="text" select="substring-after($text, ' ')"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- The words for a code in a table such as ' jour=Journal_article ', or else the code. -->
  <xsl:template name="s:type-name">
    <xsl:param name="table"/>
    <xsl:param name="code"/>
    <xsl:variable name="name">
      <xsl:call-template name="s:lookup">
        <xsl:with-param name="table" select="$table"/>
        <xsl:with-param name="key" select="$code"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:value-of
        select="concat(translate($name, '_', ' '), substring($code, 1 div not(string($name))))"/>
  </xsl:template>
</xsl:stylesheet>
