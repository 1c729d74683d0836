<?xml version="1.0" encoding="UTF-8"?>
<!-- RIS references, in the tags of 2011 and the older ones. The owner's own notes are left out. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:r="urn:oai2lod:row"
    exclude-result-prefixes="s r">

  <xsl:import href="reference.xsl"/>

  <s:reads namespace="urn:oai2lod:row" when="self::r:ris"/>

  <xsl:template match="r:ris" mode="describe">
    <xsl:variable name="own-title" select="*[@name = 'ti' or @name = 't1']"/>
    <xsl:variable name="title" select="$own-title | *[@name = 'ct' or @name = 'bt'][not($own-title)]"/>
    <xsl:variable name="in-full" select="*[@name = 't2' or @name = 'jf' or @name = 'bt'][. != $title[last()]]"/>
    <xsl:call-template name="s:reference">
      <xsl:with-param name="title" select="$title[last()]"/>
      <xsl:with-param name="type">
        <xsl:call-template name="s:type-name">
          <xsl:with-param name="code" select="*[@name = 'ty']"/>
          <xsl:with-param name="table" select="concat(
              ' jour=Journal_Article ejour=Journal_Article mgzn=Magazine_Article',
              ' news=Newspaper_Article book=Book ebook=Book edbook=Edited_Book chap=Book_Section',
              ' echap=Book_Section conf=Conference_Proceedings cpaper=Conference_Paper thes=Thesis',
              ' rprt=Report elec=Web_Page web=Web_Page blog=Blog data=Dataset pat=Patent map=Map',
              ' comp=Computer_Program art=Artwork figure=Figure video=Video mpct=Film',
              ' sound=Sound_Recording music=Music manscpt=Manuscript unpb=Unpublished_Work',
              ' pamp=Pamphlet ser=Serial jfull=Serial abst=Abstract stand=Standard gen=Generic',
              ' govdoc=Government_Document encyc=Encyclopedia dict=Dictionary inpr=In_Press ')"/>
        </xsl:call-template>
      </xsl:with-param>
      <xsl:with-param name="editors" select="*[@name = 'a2' or @name = 'ed']"/>
      <xsl:with-param name="year" select="*[@name = 'py' or @name = 'y1']"/>
      <xsl:with-param name="date" select="*[@name = 'da']"/>
      <xsl:with-param name="container" select="($in-full
          | *[@name = 'jo' or @name = 'ja' or @name = 'j2'][not($in-full)])[last()]"/>
      <xsl:with-param name="pages" select="*[@name = 'sp']"/>
      <xsl:with-param name="last-page" select="*[@name = 'ep']"/>
      <xsl:with-param name="dois" select="*[@name = 'do']"/>
      <xsl:with-param name="numbers" select="*[@name = 'sn']"/>
      <xsl:with-param name="urls" select="*[@name = 'ur'] | *[@name = 'l2'][not(../*[@name = 'ur'])]"/>
      <xsl:with-param name="files" select="*[@name = 'l1']"/>
    </xsl:call-template>
    <xsl:call-template name="s:listed">
      <xsl:with-param name="table" select="concat(
          ' au=dc:creator a1=dc:creator a3=dc:contributor a4=dc:contributor ab=dc:description',
          ' n2=dc:description kw=dc:subject pb=dc:publisher pu=dc:publisher cy=relators:pup',
          ' pp=relators:pup t3=dcterms:isPartOf tt=dcterms:alternative vl=bibo:volume',
          ' is=bibo:issue et=bibo:edition la=dc:language ')"/>
    </xsl:call-template>
  </xsl:template>
</xsl:stylesheet>
