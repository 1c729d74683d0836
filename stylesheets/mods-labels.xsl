<?xml version="1.0" encoding="UTF-8"?>
<!-- The titles, names, headings and dates of MODS, each as one text. Part of mods.xsl. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:mods="http://www.loc.gov/mods/v3"
    exclude-result-prefixes="s mods">

  <xsl:template match="mods:titleInfo" mode="mods-label">
    <xsl:variable name="article" select="normalize-space(mods:nonSort)"/>
    <xsl:value-of select="$article"/>
    <xsl:if test="not(contains(&quot;'’-&quot;, substring($article, string-length($article))))">
      <xsl:text> </xsl:text>
    </xsl:if>
    <xsl:for-each
        select="(mods:title | mods:subTitle | mods:partNumber | mods:partName)[normalize-space()]">
      <xsl:sort select="boolean(self::mods:title)" order="descending"/>
      <xsl:choose>
        <xsl:when test="position() = 1"/>
        <xsl:when test="self::mods:subTitle"> : </xsl:when>
        <xsl:otherwise>, </xsl:otherwise>
      </xsl:choose>
      <xsl:call-template name="s:trim"/>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="mods:name" mode="mods-label">
    <xsl:variable name="parts" select="mods:namePart[normalize-space()]"/>
    <xsl:variable name="whole" select="$parts[not(@type)]"/>
    <xsl:variable name="split" select="$parts[@type = 'family' or @type = 'given']"/>
    <xsl:choose>
      <xsl:when test="mods:displayForm[normalize-space()]
          and not($whole or $split[@type = 'family'])">
        <xsl:value-of select="normalize-space(mods:displayForm)"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="body" select="@type = 'corporate' or @type = 'conference'"/>
        <xsl:for-each select="$parts[not(@type and $whole and $split[@type = 'family']
            and (@type = 'family' or @type = 'given'))]">
          <xsl:sort select="string-length(substring-before('family given termsOfAddress date',
              @type))
              + (@type = 'given' and not($split[@type = 'family'])) * -7" data-type="number"/>
          <xsl:choose>
            <xsl:when test="position() = 1"/>
            <xsl:when test="starts-with(normalize-space(), '(')
                or (@type
                and preceding-sibling::mods:namePart/@type = @type)">
              <xsl:text> </xsl:text>
            </xsl:when>
            <xsl:when test="$body and not(@type)">. </xsl:when>
            <xsl:otherwise>, </xsl:otherwise>
          </xsl:choose>
          <xsl:variable name="part"><xsl:call-template name="s:trim"/></xsl:variable>
          <!-- An abbreviation's full stop also serves as the one before a subordinate body. -->
          <xsl:value-of
              select="substring($part, 1, string-length($part) - ($body and position() != last()
              and substring($part, string-length($part)) = '.'))"/>
        </xsl:for-each>
        <xsl:if test="not(*)"><xsl:call-template name="s:trim"/></xsl:if>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="mods:hierarchicalGeographic" mode="mods-label">
    <xsl:call-template name="s:join">
      <xsl:with-param name="parts" select="*"/>
      <xsl:with-param name="by" select="' -- '"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="*" mode="mods-label"><xsl:call-template name="s:trim"/></xsl:template>

  <!-- A date, with its end if it starts a range. -->
  <xsl:template name="s:mods-span">
    <xsl:variable name="end" select="normalize-space(self::*[@point = 'start']
        /following-sibling::*[name() = name(current())][@point = 'end'])"/>
    <xsl:variable name="unknown" select="substring('u', 1 div (@encoding = 'marc'))"/>
    <xsl:variable name="start"><xsl:call-template name="s:trim-part"/></xsl:variable>
    <xsl:value-of select="translate($start, $unknown, 'X')"/>
    <xsl:choose>
      <xsl:when test="$end = '9999' or $end = 'uuuu'">/..</xsl:when>
      <xsl:when test="$end and $end != $start">/<xsl:value-of
          select="translate($end, $unknown, 'X')"/></xsl:when>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
