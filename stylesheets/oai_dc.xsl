<?xml version="1.0" encoding="UTF-8"?>
<!--
  Simple Dublin Core. Every value is kept, also one in an element that does not belong.

  For speed, plain records are read by oai2lod/mapping/simple_dc.py, which gives the same result.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    exclude-result-prefixes="s">

  <xsl:import href="dublin-core.xsl"/>

  <s:reads namespace="http://www.openarchives.org/OAI/2.0/oai_dc/"/>
  <s:reads namespace="http://www.openarchives.org/OAI/2.0/oai_dc"/>
  <s:reads namespace="info:srw/schema/1/dc-schema"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="dublin-core"/>
  </xsl:template>
</xsl:stylesheet>
