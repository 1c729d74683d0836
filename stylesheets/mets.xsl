<?xml version="1.0" encoding="UTF-8"?>
<!-- METS: the section that describes the whole item, in whichever format, and the item's files. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:exsl="http://exslt.org/common"
    xmlns:xlink="http://www.w3.org/1999/xlink"
    xmlns:mets="http://www.loc.gov/METS/"
    xmlns:mods="http://www.loc.gov/mods/v3"
    xmlns:dim="http://www.dspace.org/xmlns/dspace/dim"
    xmlns:lido="http://www.lido-schema.org"
    xmlns:dv="http://dfg-viewer.de/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    exclude-result-prefixes="s exsl xlink mets mods dim lido dv">

  <xsl:import href="generic.xsl"/>
  <xsl:import href="dim.xsl"/>
  <xsl:import href="datacite.xsl"/>
  <xsl:import href="edm.xsl"/>
  <xsl:import href="lido.xsl"/>
  <xsl:import href="marcxml.xsl"/>
  <xsl:import href="mods.xsl"/>
  <!-- Last, or another's import of dublin-core.xsl would overrule its templates. -->
  <xsl:import href="ese.xsl"/>

  <s:reads namespace="http://www.loc.gov/METS/"/>

  <xsl:template match="*" mode="describe">
    <!-- A division with an mptr stands for another document: the series above a volume. -->
    <xsl:variable name="logical"
        select="mets:structMap[translate(@TYPE, $s:upper, $s:lower) = 'logical']"/>
    <xsl:variable name="whole" select="(($logical | mets:structMap[not($logical//@DMDID)])
        //mets:div[@DMDID and not(mets:mptr)])[1]"/>
    <xsl:variable name="sections" select="mets:dmdSec[mets:mdWrap/mets:xmlData/*]"/>
    <xsl:variable name="named"
        select="$sections[contains(concat(' ', normalize-space($whole/@DMDID), ' '),
        concat(' ', @ID, ' '))]"/>
    <xsl:variable name="description">
      <xsl:apply-templates select="($named | $sections[not($named)])[1]/mets:mdWrap/mets:xmlData"
          mode="mets"/>
    </xsl:variable>
    <xsl:variable name="given"
        select="exsl:node-set($description)/*[normalize-space() or @rdf:resource != '' or *]"/>
    <xsl:variable name="links">
      <xsl:call-template name="s:mets-links">
        <xsl:with-param name="whole" select="$whole"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:if test="not($given[self::dc:title])">
      <dc:title><xsl:value-of select="(@LABEL[not($whole/@LABEL)] | $whole/@LABEL)[1]"/></dc:title>
    </xsl:if>
    <xsl:copy-of select="$given"/>
    <xsl:for-each select="exsl:node-set($links)/*">
      <xsl:choose>
        <xsl:when test="self::edm:hasView or not(self::edm:* and $given[name() = name(current())])">
          <xsl:copy-of select="."/>
        </xsl:when>
        <xsl:when test="self::edm:isShownBy and not(@rdf:resource = $given/@rdf:resource)">
          <edm:hasView rdf:resource="{@rdf:resource}"/>
        </xsl:when>
      </xsl:choose>
    </xsl:for-each>
    <xsl:for-each select="mets:amdSec/mets:rightsMD//dv:license
        | mets:amdSec/mets:rightsMD//mods:accessCondition/@xlink:href">
      <dc:rights><xsl:call-template name="s:code"/></dc:rights>
    </xsl:for-each>
    <edm:dataProvider>
      <xsl:value-of select="normalize-space(mets:amdSec//dv:owner)"/>
    </edm:dataProvider>
  </xsl:template>

  <xsl:template match="mets:xmlData" mode="mets">
    <xsl:variable name="root" select="*[1]"/>
    <xsl:choose>
      <xsl:when test="mods:mods or mods:modsCollection">
        <xsl:apply-templates select="." mode="mods"/>
      </xsl:when>
      <!-- Older DSpace leaves the mods element out. -->
      <xsl:when test="mods:*">
        <xsl:variable name="wrapped"><mods:mods><xsl:copy-of select="*"/></mods:mods></xsl:variable>
        <xsl:apply-templates select="exsl:node-set($wrapped)/*" mode="mods"/>
      </xsl:when>
      <xsl:when test="dim:*"><xsl:apply-templates select="." mode="dim"/></xsl:when>
      <xsl:when test="lido:*"><xsl:apply-templates select="$root" mode="lido"/></xsl:when>
      <xsl:when test="rdf:RDF//edm:ProvidedCHO">
        <xsl:apply-templates select="rdf:RDF[1]" mode="edm"/>
      </xsl:when>
      <xsl:when test="contains(namespace-uri($root), 'datacite.org')">
        <xsl:apply-templates select="$root" mode="datacite"/>
      </xsl:when>
      <xsl:when test=".//*[@tag = '245']">
        <xsl:apply-templates select="$root" mode="marc"/>
      </xsl:when>
      <xsl:when test="(dc:* | dcterms:*)[not(*)]">
        <xsl:apply-templates select="." mode="qdc"/>
      </xsl:when>
      <xsl:when test="$root/dc:* or $root/dcterms:*">
        <xsl:apply-templates select="$root" mode="qdc"/>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="$root" mode="generic"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!--
    File groups hold the same pages in several sizes, so only the one best for a reader is listed.
    A file that stands for the whole item, such as a PDF, comes before it.
  -->
  <xsl:template name="s:mets-links">
    <xsl:param name="whole"/>
    <xsl:variable name="groups"
        select="mets:fileSec//mets:fileGrp[mets:file/mets:FLocat[contains(@xlink:href, '://')]]"/>
    <xsl:variable name="small" select="$groups[contains(translate(@USE, $s:upper, $s:lower),
        'thumb') or @USE = 'TEASER']"/>
    <xsl:variable name="views" select="$groups[not(@USE = $small/@USE or contains(
        ' license cc-license cc_license text fulltext alto ocr metadata sword ore ',
        concat(' ', translate(@USE, $s:upper, $s:lower), ' ')))]"/>
    <xsl:variable name="complete" select="$views/mets:file[not(starts-with(@MIMETYPE, 'image/'))]
        [@ID = ($whole | current()/mets:structMap/mets:div)/mets:fptr/@FILEID]"/>
    <xsl:variable name="urls">
      <xsl:for-each select="$complete[1]/mets:FLocat[1]">
        <s:url><xsl:value-of select="@xlink:href"/></s:url>
      </xsl:for-each>
      <xsl:for-each select="$views">
        <xsl:sort data-type="number" order="descending" select="string-length(substring-after(
            ' original content default reference service access max download .',
            concat(' ', translate(@USE, $s:upper, $s:lower), ' ')))"/>
        <xsl:if test="position() = 1">
          <xsl:for-each select="mets:file/mets:FLocat[1]">
            <s:url><xsl:value-of select="@xlink:href"/></s:url>
          </xsl:for-each>
        </xsl:if>
      </xsl:for-each>
    </xsl:variable>
    <xsl:call-template name="s:links">
      <xsl:with-param name="pages" select="mets:amdSec//dv:presentation"/>
      <xsl:with-param name="files" select="exsl:node-set($urls)/*"/>
      <xsl:with-param name="thumbnails" select="$small/mets:file[1]/mets:FLocat/@xlink:href"/>
    </xsl:call-template>
  </xsl:template>
</xsl:stylesheet>
