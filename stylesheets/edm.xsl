<?xml version="1.0" encoding="UTF-8"?>
<!--
  The Europeana Data Model, as providers send it and as Europeana serves it.

  The object, its proxies and its aggregation become one item. Agents, places, concepts, periods and
  files are described where the item refers to them.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:ore="http://www.openarchives.org/ore/terms/"
    xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    exclude-result-prefixes="s">

  <xsl:import href="dublin-core.xsl"/>

  <s:reads namespace="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
      when=".//edm:ProvidedCHO or .//edm:aggregatedCHO"/>

  <!-- Within its own record: another record of the batch may describe the same thing otherwise. -->
  <xsl:key name="s:described" match="@rdf:about"
      use="concat(generate-id(ancestor::rdf:RDF[1]), ' ', .)"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="edm"/>
  </xsl:template>

  <xsl:template match="*" mode="edm">
    <xsl:variable name="aggregations"
        select=".//*[edm:aggregatedCHO][not(self::edm:EuropeanaAggregation)]"/>
    <xsl:variable name="provided" select="$aggregations[edm:dataProvider][1]"/>
    <xsl:variable name="aggregation" select="$provided | $aggregations[not($provided)][1]"/>
    <!-- A record can describe the parts of its object too. -->
    <xsl:variable name="named"
        select=".//*[@rdf:about = $aggregation/edm:aggregatedCHO/@rdf:resource]
        [self::edm:ProvidedCHO or self::rdf:Description] | $aggregation/edm:aggregatedCHO/*"/>
    <xsl:variable name="object" select="$named | descendant::edm:ProvidedCHO[not($named)][1]"/>
    <xsl:variable name="own" select="($object | ore:Proxy[not(edm:europeanaProxy = 'true')])/*"/>
    <xsl:variable name="added" select="ore:Proxy[edm:europeanaProxy = 'true']/*"/>
    <xsl:apply-templates select="$own" mode="edm-property"/>
    <xsl:call-template name="s:plain-date">
      <xsl:with-param name="among" select="$own"/>
    </xsl:call-template>
    <xsl:apply-templates select="$added[not(self::edm:type and $own/self::edm:type)]"
        mode="edm-property"/>
    <xsl:apply-templates select="$aggregation/*" mode="edm-property"/>
    <owl:sameAs rdf:resource="{$object/@rdf:about[starts-with(., 'http')]}"/>
    <rdfs:seeAlso rdf:resource="{edm:EuropeanaAggregation/edm:landingPage/@rdf:resource}"/>
  </xsl:template>

  <!-- What holds the parts of the record together. -->
  <xsl:template mode="edm-property" match="edm:aggregatedCHO | edm:europeanaProxy | ore:proxyFor
      | ore:proxyIn | ore:lineage | ore:aggregates | rdf:type
      | *[local-name() = 'hasQualityAnnotation']"/>

  <xsl:template match="*" mode="edm-property">
    <xsl:variable name="node" select="key('s:described',
        concat(generate-id(ancestor::rdf:RDF[1]), ' ', @rdf:resource))/parent::*[*][1] | *[1]"/>
    <xsl:variable name="simple" select="self::dc:*
        or (self::dcterms:* and contains($s:elements, concat(' ', local-name(), ' ')))"/>
    <xsl:choose>
      <xsl:when test="not(@rdf:resource != '' or $node)">
        <xsl:choose>
          <xsl:when test="self::dc:* or self::dcterms:*">
            <xsl:apply-templates select="." mode="dc"/>
          </xsl:when>
          <xsl:otherwise><xsl:apply-templates select="." mode="edm-copy"/></xsl:otherwise>
        </xsl:choose>
      </xsl:when>
      <!-- A link to a labelled thing gives its label as text, unless that is there already. -->
      <xsl:when test="$simple and ($node/skos:prefLabel
          or contains(' title creator date ', concat(' ', local-name(), ' ')))">
        <xsl:variable name="labels"
            select="$node/skos:prefLabel | self::*[not(*)][normalize-space()]"/>
        <xsl:variable name="texts"
            select="../*[local-name() = local-name(current())][not(@rdf:resource or *)]"/>
        <xsl:if test="not($labels = $texts or ../edm:europeanaProxy = 'true')">
          <xsl:variable name="element" select="local-name()"/>
          <xsl:for-each select="$labels">
            <xsl:sort select="boolean(@xml:lang)"/>
            <xsl:sort select="not(lang('en'))"/>
            <xsl:if test="position() = 1">
              <xsl:element name="dc:{$element}"><xsl:call-template name="s:text"/></xsl:element>
            </xsl:if>
          </xsl:for-each>
        </xsl:if>
        <xsl:element name="dcterms:{local-name()}">
          <xsl:call-template name="s:edm-object">
            <xsl:with-param name="node" select="$node"/>
          </xsl:call-template>
        </xsl:element>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="." mode="edm-copy"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="*" mode="edm-copy">
    <xsl:param name="depth" select="0"/>
    <xsl:variable name="uri" select="namespace-uri()"/>
    <!-- Providers often leave the last character off these two. -->
    <xsl:variable name="namespace" select="concat($uri,
        substring('#', 1 div ($uri = 'http://www.w3.org/2003/01/geo/wgs84_pos')),
        substring('/', 1 div ($uri = 'http://rdvocab.info/ElementsGr2')))"/>
    <xsl:element name="{local-name()}" namespace="{$namespace}">
      <xsl:choose>
        <xsl:when test="* or @rdf:resource != ''">
          <xsl:call-template name="s:edm-object">
            <!-- Two steps reach an agent's birthplace, and end any circle. -->
            <xsl:with-param name="node" select="*[1] | key('s:described',
                concat(generate-id(ancestor::rdf:RDF[1]), ' ', @rdf:resource))/parent::*[*]
                [$depth &lt; 2]
                [not(edm:aggregatedCHO or self::ore:Proxy)][1]"/>
            <xsl:with-param name="depth" select="$depth"/>
          </xsl:call-template>
        </xsl:when>
        <xsl:when test="@rdf:datatype"><xsl:copy-of select="@rdf:datatype | text()"/></xsl:when>
        <xsl:when test="self::edm:type or contains($uri, 'wgs84')">
          <xsl:value-of select="."/>
        </xsl:when>
        <xsl:otherwise><xsl:call-template name="s:value"/></xsl:otherwise>
      </xsl:choose>
    </xsl:element>
  </xsl:template>

  <!-- Inside a property: the node that it points to, or else its IRI alone. -->
  <xsl:template name="s:edm-object">
    <xsl:param name="node"/>
    <xsl:param name="depth" select="0"/>
    <xsl:if test="not($node)"><xsl:copy-of select="@rdf:resource"/></xsl:if>
    <xsl:for-each select="$node[1]">
      <xsl:copy>
        <xsl:if test="@rdf:about">
          <!-- A name that only the record knows, such as "place/1", goes under the item. -->
          <xsl:attribute name="rdf:about">
            <xsl:if test="not(contains(@rdf:about, ':') or starts-with(@rdf:about, '#'))">#</xsl:if>
            <xsl:value-of select="@rdf:about"/>
          </xsl:attribute>
        </xsl:if>
        <xsl:apply-templates select="*" mode="edm-copy">
          <xsl:with-param name="depth" select="$depth + 1"/>
        </xsl:apply-templates>
      </xsl:copy>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
