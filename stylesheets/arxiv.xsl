<?xml version="1.0" encoding="UTF-8"?>
<!-- arXiv's formats: arXiv, and arXivRaw, which has the authors in one line and every version. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:a="http://arxiv.org/OAI/arXiv/"
    xmlns:raw="http://arxiv.org/OAI/arXivRaw/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s a raw">

  <xsl:import href="common.xsl"/>

  <s:reads namespace="http://arxiv.org/OAI/arXiv/"/>
  <s:reads namespace="http://arxiv.org/OAI/arXivRaw/"/>

  <xsl:template match="*" mode="describe">
    <xsl:variable name="id" select="normalize-space(a:id | raw:id)"/>
    <dc:title><xsl:value-of select="normalize-space(a:title | raw:title)"/></dc:title>
    <xsl:for-each select="a:authors/a:author">
      <dc:creator>
        <xsl:call-template name="s:join">
          <xsl:with-param name="parts" select="a:keyname | a:forenames | a:suffix"/>
          <xsl:with-param name="by" select="', '"/>
        </xsl:call-template>
      </dc:creator>
    </xsl:for-each>
    <xsl:call-template name="s:arxiv-authors">
      <xsl:with-param name="line">
        <xsl:call-template name="s:unbracketed">
          <xsl:with-param name="text" select="normalize-space(raw:authors)"/>
        </xsl:call-template>
      </xsl:with-param>
    </xsl:call-template>
    <xsl:call-template name="s:date">
      <xsl:with-param name="as" select="'dcterms:created'"/>
      <xsl:with-param name="text">
        <xsl:value-of select="a:created"/>
        <xsl:apply-templates select="raw:version[1]/raw:date"/>
      </xsl:with-param>
    </xsl:call-template>
    <dcterms:modified>
      <xsl:value-of select="a:updated"/>
      <xsl:apply-templates select="raw:version[position() > 1][last()]/raw:date"/>
    </dcterms:modified>
    <dc:description>
      <xsl:value-of select="normalize-space(a:abstract | raw:abstract)"/>
    </dc:description>
    <skos:note><xsl:value-of select="normalize-space(a:comments | raw:comments)"/></skos:note>
    <xsl:call-template name="s:arxiv-list">
      <xsl:with-param name="text" select="a:categories | raw:categories"/>
    </xsl:call-template>
    <xsl:for-each select="a:msc-class | raw:msc-class | a:acm-class | raw:acm-class">
      <xsl:element name="vocab:{local-name()}">
        <xsl:value-of select="normalize-space()"/>
      </xsl:element>
    </xsl:for-each>
    <dc:type>Text</dc:type>
    <edm:type>TEXT</edm:type>
    <xsl:if test="$id">
      <dc:identifier rdf:resource="https://arxiv.org/abs/{$id}"/>
      <edm:isShownAt rdf:resource="https://arxiv.org/abs/{$id}"/>
      <edm:isShownBy rdf:resource="https://arxiv.org/pdf/{$id}"/>
    </xsl:if>
    <xsl:call-template name="s:arxiv-list">
      <xsl:with-param name="text" select="a:doi | raw:doi"/>
      <xsl:with-param name="scheme" select="'doi'"/>
    </xsl:call-template>
    <dc:identifier>
      <xsl:value-of select="normalize-space(a:report-no | raw:report-no)"/>
    </dc:identifier>
    <dcterms:bibliographicCitation>
      <xsl:value-of select="normalize-space(a:journal-ref | raw:journal-ref)"/>
    </dcterms:bibliographicCitation>
    <dc:rights rdf:resource="{a:license | raw:license}"/>
  </xsl:template>

  <!-- "Sun, 2 Mar 2008 23:26:50 GMT" -->
  <xsl:template match="raw:date">
    <xsl:variable name="date" select="normalize-space(substring-after(., ','))"/>
    <xsl:variable name="rest" select="substring-after($date, ' ')"/>
    <xsl:variable name="month" select="string-length(substring-before(
        '...JanFebMarAprMayJunJulAugSepOctNovDec', substring($rest, 1, 3))) div 3"/>
    <xsl:choose>
      <xsl:when test="$month">
        <xsl:value-of select="concat(substring($rest, 5, 4), '-', format-number($month, '00'), '-',
            format-number(substring-before($date, ' '), '00'))"/>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="."/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Words apart: subjects, or identifiers in a scheme. -->
  <xsl:template name="s:arxiv-list">
    <xsl:param name="text"/>
    <xsl:param name="scheme"/>
    <xsl:variable name="words" select="concat(normalize-space($text), ' ')"/>
    <xsl:if test="$words != ' '">
      <xsl:call-template name="s:identifier">
        <xsl:with-param name="id" select="substring-before($words, ' ')"/>
        <xsl:with-param name="scheme" select="$scheme"/>
        <xsl:with-param name="as" select="concat('dc:', substring('subject', 1 div not($scheme)),
            substring('identifier', 1 div boolean($scheme)))"/>
      </xsl:call-template>
      <xsl:call-template name="s:arxiv-list">
        <xsl:with-param name="text" select="substring-after($words, ' ')"/>
        <xsl:with-param name="scheme" select="$scheme"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!--
    Text without what is in brackets, here affiliations. A line can name thousands of authors, more
    than XSLT has stack for, so this and the next template work on halves.
  -->
  <xsl:template name="s:unbracketed">
    <xsl:param name="text"/>
    <xsl:param name="depth" select="0"/>
    <xsl:variable name="half" select="floor(string-length($text) div 2)"/>
    <xsl:variable name="left" select="substring($text, 1, $half)"/>
    <xsl:choose>
      <xsl:when test="not(contains($text, '(') or contains($text, ')'))">
        <xsl:if test="$depth &lt;= 0"><xsl:value-of select="$text"/></xsl:if>
      </xsl:when>
      <xsl:when test="$half">
        <xsl:call-template name="s:unbracketed">
          <xsl:with-param name="text" select="$left"/>
          <xsl:with-param name="depth" select="$depth"/>
        </xsl:call-template>
        <xsl:call-template name="s:unbracketed">
          <xsl:with-param name="text" select="substring($text, $half + 1)"/>
          <xsl:with-param name="depth" select="$depth + string-length(translate($left, ')', ''))
              - string-length(translate($left, '(', ''))"/>
        </xsl:call-template>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="s:arxiv-authors">
    <xsl:param name="line"/>
    <xsl:variable name="text" select="concat(' ', normalize-space(translate($line, ';', ',')))"/>
    <xsl:variable name="half" select="floor(string-length($text) div 2)"/>
    <xsl:variable name="late" select="contains(substring($text, $half + 1), ',')"/>
    <xsl:variable name="cut" select="$late * $half
        + string-length(substring-before(substring($text, $late * $half + 1), ','))"/>
    <xsl:choose>
      <!-- A comma before "Jr." stands inside a name. -->
      <xsl:when test="contains($text, ', Jr')">
        <xsl:call-template name="s:arxiv-authors">
          <xsl:with-param name="line"
              select="concat(substring-before($text, ', Jr'), ' Jr',
              substring-after($text, ', Jr'))"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="contains($text, ',')">
        <xsl:call-template name="s:arxiv-authors">
          <xsl:with-param name="line" select="substring($text, 1, $cut)"/>
        </xsl:call-template>
        <xsl:call-template name="s:arxiv-authors">
          <xsl:with-param name="line" select="substring($text, $cut + 2)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="contains($text, ' and ')">
        <dc:creator><xsl:value-of select="substring-before($text, ' and ')"/></dc:creator>
        <xsl:call-template name="s:arxiv-authors">
          <xsl:with-param name="line" select="substring-after($text, ' and ')"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="not(starts-with($text, ' et al'))">
        <dc:creator><xsl:value-of select="$text"/></dc:creator>
      </xsl:when>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
