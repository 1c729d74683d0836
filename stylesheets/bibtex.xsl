<?xml version="1.0" encoding="UTF-8"?>
<!-- BibTeX and BibLaTeX entries, whose TeX is text already. The owner's own notes are left out. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:r="urn:oai2lod:row"
    exclude-result-prefixes="s r">

  <xsl:import href="reference.xsl"/>

  <s:reads namespace="urn:oai2lod:row" when="self::r:bibtex"/>

  <xsl:template match="r:bibtex" mode="describe">
    <xsl:variable name="container"
        select="*[@name = 'journal' or @name = 'journaltitle' or @name = 'booktitle']"/>
    <xsl:variable name="title" select="*[@name = 'title']"/>
    <xsl:call-template name="s:reference">
      <xsl:with-param name="title">
        <xsl:value-of select="$title | *[@name = 'booktitle'][not($title)]"/>
        <xsl:for-each select="*[@name = 'subtitle']">: <xsl:value-of select="."/></xsl:for-each>
      </xsl:with-param>
      <xsl:with-param name="type">
        <xsl:call-template name="s:type-name">
          <xsl:with-param name="code" select="*[@name = 'entry-type']"/>
          <xsl:with-param name="table" select="concat(
              ' article=Journal_Article book=Book booklet=Pamphlet collection=Edited_Book',
              ' inbook=Book_Section incollection=Book_Section inproceedings=Conference_Paper',
              ' conference=Conference_Paper proceedings=Conference_Proceedings manual=Manual',
              ' mastersthesis=Thesis phdthesis=Thesis thesis=Thesis techreport=Report',
              ' report=Report unpublished=Unpublished_Work misc=Generic online=Web_Page',
              ' electronic=Web_Page periodical=Serial patent=Patent dataset=Dataset',
              ' software=Computer_Program ')"/>
        </xsl:call-template>
      </xsl:with-param>
      <xsl:with-param name="editors" select="*[@name = 'editor']"/>
      <xsl:with-param name="translators" select="*[@name = 'translator']"/>
      <xsl:with-param name="year" select="*[@name = 'year']"/>
      <!-- A slash in BibLaTeX's date stands between the ends of a range. -->
      <xsl:with-param name="date"
          select="substring-before(concat(*[@name = 'date' or @name = 'month'], '/'), '/')"/>
      <xsl:with-param name="container" select="$container[$title][. != $title]"/>
      <xsl:with-param name="pages" select="*[@name = 'pages']"/>
      <xsl:with-param name="dois" select="*[@name = 'doi']"/>
      <xsl:with-param name="numbers" select="*[@name = 'isbn' or @name = 'issn']"/>
      <xsl:with-param name="urls" select="*[@name = 'url' or @name = 'ee'
          or @name = 'howpublished'][not(contains(., ' '))]"/>
      <xsl:with-param name="files" select="*[@name = 'pdf']"/>
    </xsl:call-template>
    <xsl:call-template name="s:listed">
      <xsl:with-param name="table" select="concat(
          ' author=dc:creator abstract=dc:description keywords=dc:subject subject=dc:subject',
          ' publisher=dc:publisher school=dc:publisher institution=dc:publisher',
          ' organization=dc:contributor address=relators:pup location=relators:pup',
          ' series=dcterms:isPartOf volume=bibo:volume number=bibo:issue edition=bibo:edition',
          ' chapter=bibo:chapter language=dc:language copyright=dc:rights type=dc:type',
          ' shorttitle=bibo:shortTitle pmid=bibo:pmid lccn=bibo:lccn ')"/>
    </xsl:call-template>
  </xsl:template>
</xsl:stylesheet>
