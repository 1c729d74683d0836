<?xml version="1.0" encoding="UTF-8"?>
<!-- Catalogue text without the punctuation that stood between it and the next part. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    exclude-result-prefixes="s">

  <xsl:variable name="s:abbreviations" select="concat(
      ' etc inc co ltd corp bros jr sr st dr mr mrs esq ed eds rev enl dept govt off div assn soc',
      ' univ inst pub publ ill illus col port ports pp vol vols no ca cent al in ft min sec comp',
      ' mass calif conn fla wash md va pa ky ga colo mich minn wis tenn tex okla ariz ala eng',
      ' aufl ausg hrsg bd verl cie éd ')"/>

  <!-- The wide space, and the marks of non-sorting words and of writing direction. -->
  <xsl:variable name="s:invisible"
      select="'&#x3000;&#x88;&#x89;&#x98;&#x9c;&#x200e;&#x200f;&#x202a;&#x202b;&#x202c;'"/>

  <!-- Drops a final / : ; , = and a full stop that ends no initial, abbreviation or ellipsis. -->
  <xsl:template name="s:trim">
    <xsl:param name="text" select="."/>
    <xsl:variable name="t" select="normalize-space(translate($text, $s:invisible, ' '))"/>
    <xsl:variable name="length" select="string-length($t)"/>
    <xsl:variable name="last" select="substring($t, $length)"/>
    <xsl:variable name="rest" select="substring($t, 1, $length - 1)"/>
    <xsl:choose>
      <xsl:when test="contains(substring-after($t, '&lt;&lt;'), '>>')">
        <xsl:variable name="after" select="substring-after($t, '&lt;&lt;')"/>
        <xsl:call-template name="s:trim">
          <xsl:with-param name="text" select="concat(substring-before($t, '&lt;&lt;'),
              substring-before($after, '>>'), substring-after($after, '>>'))"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$last and contains('/:;,=،؛／：；，＝．', $last)
          and not(contains($t, '://') and $last = '/')">
        <xsl:call-template name="s:trim">
          <xsl:with-param name="text" select="$rest"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$last = '.'">
        <xsl:variable name="word">
          <xsl:call-template name="s:last-word">
            <!-- Without combining accents, an accented initial is one letter too. -->
            <xsl:with-param name="text" select="translate(substring($rest, $length - 7),
                concat($s:upper,
                '-([&#x300;&#x301;&#x302;&#x304;&#x306;&#x307;&#x308;&#x30a;&#x30c;'),
                concat($s:lower, '   '))"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:variable name="end" select="substring($word, string-length($word))"/>
        <xsl:variable name="abbreviated" select="not(contains('0123456789)]?!&quot;', $end))
            and (string-length($word) = 1 or $end = '.'
              or substring($word, string-length($word) - 1, 1) = '.'
              or contains($s:abbreviations, concat(' ', $word, ' ')))"/>
        <xsl:value-of select="normalize-space(substring($t, 1, $length - not($abbreviated)))"/>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$t"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="s:last-word">
    <xsl:param name="text"/>
    <xsl:choose>
      <xsl:when test="contains($text, ' ')">
        <xsl:call-template name="s:last-word">
          <xsl:with-param name="text" select="substring-after($text, ' ')"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$text"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- As s:trim, and without half a pair of brackets whose other half is in another part. -->
  <xsl:template name="s:trim-part">
    <xsl:param name="text" select="."/>
    <xsl:variable name="unpaired" select="concat(
        substring('[]', 1 div (contains($text, '[') != contains($text, ']'))),
        substring('()', 1 div (contains($text, '(') != contains($text, ')'))))"/>
    <xsl:call-template name="s:trim">
      <xsl:with-param name="text" select="translate($text, $unpaired, '')"/>
    </xsl:call-template>
  </xsl:template>
</xsl:stylesheet>
