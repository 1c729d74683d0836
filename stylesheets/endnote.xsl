<?xml version="1.0" encoding="UTF-8"?>
<!-- EndNote references, from XML or tagged text. The owner's own notes are left out. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:r="urn:oai2lod:row"
    exclude-result-prefixes="s r">

  <xsl:import href="reference.xsl"/>

  <s:reads namespace="urn:oai2lod:row" when="self::r:endnote"/>

  <xsl:template match="r:endnote" mode="describe">
    <xsl:call-template name="s:reference">
      <xsl:with-param name="title" select="*[@name = 'title']"/>
      <xsl:with-param name="type" select="string(*[@name = 'ref-type'][not(. >= 0)])"/>
      <xsl:with-param name="editors" select="*[@name = 'secondary-author']"/>
      <xsl:with-param name="year" select="*[@name = 'year']"/>
      <xsl:with-param name="date" select="*[@name = 'date']"/>
      <xsl:with-param name="container"
          select="*[@name = 'secondary-title' or @name = 'full-title'][last()]"/>
      <xsl:with-param name="pages" select="*[@name = 'pages']"/>
      <xsl:with-param name="dois" select="*[@name = 'doi']"/>
      <xsl:with-param name="numbers" select="*[@name = 'isbn']"/>
      <xsl:with-param name="urls" select="*[@name = 'url']"/>
      <xsl:with-param name="files" select="*[@name = 'pdf-url']"/>
    </xsl:call-template>
    <xsl:call-template name="s:listed">
      <xsl:with-param name="table" select="concat(
          ' author=dc:creator tertiary-author=dc:contributor subsidiary-author=dc:contributor',
          ' abstract=dc:description keyword=dc:subject publisher=dc:publisher',
          ' pub-location=relators:pup tertiary-title=dcterms:isPartOf volume=bibo:volume',
          ' translated-title=dcterms:alternative number=bibo:issue edition=bibo:edition',
          ' language=dc:language ')"/>
    </xsl:call-template>
  </xsl:template>
</xsl:stylesheet>
