<?xml version="1.0" encoding="UTF-8"?>
<!--
  What every stylesheet shares: the walk over a batch, and the writing of values and links.

  A stylesheet imports this and has a template in the mode "describe" that writes the properties of
  one payload. Empty properties are dropped afterwards, so nothing here tests for them.

  XPath 1.0 has no "if". Throughout, substring($text, 1 div $test) is the text if the test holds
  and empty if not, and ($a | $b[not($a)]) is $a, or else $b.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:oai="http://www.openarchives.org/OAI/2.0/"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    exclude-result-prefixes="s oai">

  <xsl:import href="entities.xsl"/>

  <xsl:variable name="s:upper" select="'ABCDEFGHIJKLMNOPQRSTUVWXYZ'"/>
  <xsl:variable name="s:lower" select="'abcdefghijklmnopqrstuvwxyz'"/>
  <!-- The last four characters of a URL that leads to a file and not to a page. -->
  <xsl:variable name="s:file-endings" select="concat(
      '.pdf .jpg jpeg .png .gif .tif tiff .jp2 webp .svg .mp3 .wav .ogg flac .mp4 .mov .avi .mpg ',
      'mpeg webm epub djvu .doc docx .txt .rtf .csv .xls xlsx .ppt pptx .zip .glb ')"/>

  <xsl:template match="/">
    <rdf:RDF>
      <xsl:for-each select="oai:OAI-PMH/oai:ListRecords/oai:record">
        <rdf:Description rdf:about="{@iri}">
          <xsl:apply-templates select="oai:metadata/*" mode="describe"/>
        </rdf:Description>
      </xsl:for-each>
    </rdf:RDF>
  </xsl:template>

  <!-- Inside a property: text, in the language of the context node. -->
  <xsl:template name="s:text">
    <xsl:param name="text" select="normalize-space()"/>
    <xsl:for-each select="ancestor-or-self::*[@xml:lang or @lang][1]">
      <xsl:variable name="tag" select="normalize-space(@xml:lang | @lang[not(../@xml:lang)])"/>
      <!-- DSpace writes these for "no language". -->
      <xsl:if test="$tag != '*' and $tag != 'none'">
        <xsl:attribute name="xml:lang"><xsl:value-of select="$tag"/></xsl:attribute>
      </xsl:if>
    </xsl:for-each>
    <xsl:value-of select="$text"/>
  </xsl:template>

  <!-- Inside a property: an IRI if the text is one URL and nothing else, or else as s:text. -->
  <xsl:template name="s:value">
    <xsl:param name="text" select="normalize-space()"/>
    <!-- False for identifiers and codes, which are in no language. -->
    <xsl:param name="tagged" select="true()"/>
    <xsl:variable name="scheme"
        select="translate(normalize-space(substring-before($text, '://')), 'HTPSF', 'htpsf')"/>
    <xsl:choose>
      <xsl:when test="($scheme = 'http' or $scheme = 'https' or $scheme = 'ftp')
          and not(contains(normalize-space(translate($text, '&#xa0;', ' ')), ' '))
          and not(contains(translate($text, ',|', ';;'), ';http'))">
        <xsl:attribute name="rdf:resource"><xsl:value-of select="$text"/></xsl:attribute>
      </xsl:when>
      <xsl:when test="$tagged">
        <xsl:call-template name="s:text">
          <xsl:with-param name="text" select="$text"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$text"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Inside a property: an identifier or code. -->
  <xsl:template name="s:code">
    <xsl:call-template name="s:value">
      <xsl:with-param name="tagged" select="false()"/>
    </xsl:call-template>
  </xsl:template>

  <!-- The words of marked-up text. Inline markup splits no word; blocks and fields stay apart. -->
  <xsl:template match="*" mode="words">
    <xsl:variable name="apart" select="not(../text()[normalize-space()])
        or contains(' p br div li tr td h1 h2 h3 h4 lb item ', concat(' ', local-name(), ' '))"/>
    <xsl:if test="$apart"><xsl:text> </xsl:text></xsl:if>
    <xsl:apply-templates mode="words"/>
    <xsl:if test="$apart"><xsl:text> </xsl:text></xsl:if>
  </xsl:template>

  <xsl:template name="s:join">
    <xsl:param name="parts"/>
    <xsl:param name="by" select="' '"/>
    <xsl:for-each select="$parts[normalize-space()]">
      <xsl:if test="position() > 1"><xsl:value-of select="$by"/></xsl:if>
      <xsl:value-of select="normalize-space()"/>
    </xsl:for-each>
  </xsl:template>

  <!-- The value for a key in a table such as ' key=value other_key=value ', or nothing. -->
  <xsl:template name="s:lookup">
    <xsl:param name="table"/>
    <xsl:param name="key"/>
    <xsl:variable name="plain" select="translate(normalize-space($key),
        concat($s:upper, ' .,;:'), concat($s:lower, '_'))"/>
    <xsl:value-of
        select="substring-before(substring-after($table, concat(' ', $plain, '=')), ' ')"/>
  </xsl:template>

  <!-- A date as dc:date, and as its refinement `as` too. -->
  <xsl:template name="s:date">
    <xsl:param name="text" select="normalize-space()"/>
    <xsl:param name="as" select="'dcterms:issued'"/>
    <dc:date><xsl:value-of select="$text"/></dc:date>
    <xsl:element name="{$as}"><xsl:value-of select="$text"/></xsl:element>
  </xsl:template>

  <!-- An identifier as its URL, if its scheme has one, or else as it is. -->
  <xsl:template name="s:identifier">
    <xsl:param name="id" select="."/>
    <xsl:param name="scheme"/>
    <xsl:param name="as" select="'dc:identifier'"/>
    <xsl:variable name="iri">
      <xsl:call-template name="s:iri">
        <xsl:with-param name="id" select="$id"/>
        <xsl:with-param name="scheme" select="$scheme"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:element name="{$as}">
      <xsl:choose>
        <xsl:when test="string($iri)">
          <xsl:attribute name="rdf:resource"><xsl:value-of select="$iri"/></xsl:attribute>
        </xsl:when>
        <xsl:otherwise><xsl:value-of select="normalize-space($id)"/></xsl:otherwise>
      </xsl:choose>
    </xsl:element>
    <xsl:if test="$as = 'dc:identifier'">
      <xsl:if test="contains($iri, 'doi.org/10.')">
        <bibo:doi>10.<xsl:value-of select="substring-after($id, '10.')"/></bibo:doi>
      </xsl:if>
      <bibo:pmid>
        <xsl:value-of
            select="translate(substring-after($iri, 'pubmed.ncbi.nlm.nih.gov/'), '/', '')"/>
      </bibo:pmid>
    </xsl:if>
  </xsl:template>

  <!--
    Links to the item, from nodes that hold URLs. Europeana allows one landing page, one main file
    and one thumbnail, so the first of each kind is taken. `unsorted` go by their ending.
  -->
  <xsl:template name="s:links">
    <xsl:param name="pages" select="/.."/>
    <xsl:param name="files" select="/.."/>
    <xsl:param name="thumbnails" select="/.."/>
    <xsl:param name="unsorted" select="/.."/>
    <xsl:variable name="ending-as-files" select="$unsorted[contains($s:file-endings, concat(
        translate(substring(normalize-space(), string-length(normalize-space()) - 3),
        $s:upper, $s:lower), ' '))]"/>
    <xsl:variable name="all-files" select="($files | $ending-as-files)[contains(., '://')]"/>
    <xsl:variable name="all-pages"
        select="($pages | $unsorted[not(. = $all-files)])[contains(., '://')]"/>
    <xsl:for-each select="$all-pages[1]"><edm:isShownAt rdf:resource="{.}"/></xsl:for-each>
    <xsl:for-each select="$all-pages | $all-files[1][not($all-pages)]">
      <dc:identifier rdf:resource="{.}"/>
    </xsl:for-each>
    <xsl:variable name="main" select="string($all-files)"/>
    <edm:isShownBy rdf:resource="{$main}"/>
    <xsl:for-each select="$all-files[. != $main]"><edm:hasView rdf:resource="{.}"/></xsl:for-each>
    <edm:object rdf:resource="{$thumbnails[contains(., '://')]}"/>
  </xsl:template>
</xsl:stylesheet>
