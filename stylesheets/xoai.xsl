<?xml version="1.0" encoding="UTF-8"?>
<!-- DSpace's xoai: the fields of dim as a tree, with the language innermost, and the files. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:exsl="http://exslt.org/common"
    xmlns:x="http://www.lyncode.com/xoai"
    xmlns:dim="http://www.dspace.org/xmlns/dspace/dim"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    exclude-result-prefixes="s exsl x dim">

  <xsl:import href="dim.xsl"/>

  <s:reads namespace="http://www.lyncode.com/xoai"/>

  <xsl:template match="*" mode="describe">
    <xsl:variable name="as-dim">
      <dim:dim>
        <xsl:for-each
            select="x:element[not(@name = 'bundles' or @name = 'others' or @name = 'repository'
            or @name = 'license')]//x:field[@name = 'value']">
          <xsl:variable name="above" select="../ancestor::x:element"/>
          <dim:field mdschema="{$above[1]/@name}" element="{$above[2]/@name}"
              qualifier="{$above[3]/@name}" lang="{../@name}">
            <xsl:for-each select="following-sibling::*[1][@name = 'authority']">
              <xsl:attribute name="authority"><xsl:value-of select="."/></xsl:attribute>
            </xsl:for-each>
            <xsl:value-of select="."/>
          </dim:field>
        </xsl:for-each>
      </dim:dim>
    </xsl:variable>
    <xsl:apply-templates select="exsl:node-set($as-dim)/*" mode="dim"/>

    <xsl:variable name="bundles" select="x:element[@name = 'bundles']/x:element"/>
    <xsl:variable name="files"
        select="$bundles[x:field[@name = 'name'] = 'ORIGINAL']/x:element/x:element"/>
    <xsl:variable name="primary" select="$files[x:field[@name = 'primary'] = 'true'][1]"/>
    <xsl:variable name="main" select="$primary | $files[not($primary)][1]"/>
    <edm:isShownBy rdf:resource="{$main/x:field[@name = 'url']}"/>
    <xsl:for-each select="$files[count(. | $main) = 2]">
      <edm:hasView rdf:resource="{x:field[@name = 'url']}"/>
    </xsl:for-each>
    <edm:object rdf:resource="{
        $bundles[x:field[@name = 'name'] = 'THUMBNAIL']//x:field[@name = 'url']}"/>
    <dc:format><xsl:value-of select="$main/x:field[@name = 'format']"/></dc:format>
  </xsl:template>
</xsl:stylesheet>
