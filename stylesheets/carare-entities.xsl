<?xml version="1.0" encoding="UTF-8"?>
<!-- The actors, periods and places of CARARE. Part of carare.xsl. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:c="http://www.carare.eu/carareSchema"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdaGr2="http://rdvocab.info/ElementsGr2/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:wgs84_pos="http://www.w3.org/2003/01/geo/wgs84_pos#"
    exclude-result-prefixes="s c">

  <xsl:template match="c:actors" mode="carare-entity">
    <xsl:variable name="actor" select="."/>
    <xsl:variable name="codes">
      <xsl:call-template name="s:roles">
        <xsl:with-param name="roles" select="c:roles"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="element">
      <xsl:call-template name="s:element-for">
        <xsl:with-param name="codes" select="$codes"/>
        <xsl:with-param name="so-far" select="substring('creator', 1 div not(string($codes)))"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="life">
      <rdaGr2:dateOfBirth><xsl:value-of select="c:vitalDates/c:dateOfBirth"/></rdaGr2:dateOfBirth>
      <rdaGr2:dateOfDeath><xsl:value-of select="c:vitalDates/c:dateOfDeath"/></rdaGr2:dateOfDeath>
      <rdaGr2:placeOfBirth><xsl:value-of select="c:placeOfBirth"/></rdaGr2:placeOfBirth>
      <rdaGr2:placeOfDeath><xsl:value-of select="c:placeOfDeath"/></rdaGr2:placeOfDeath>
      <xsl:for-each select="c:bibliographicalNote">
        <skos:note><xsl:call-template name="s:text"/></skos:note>
      </xsl:for-each>
    </xsl:variable>
    <xsl:for-each select="c:name[normalize-space()][1]">
      <xsl:variable name="iri" select="$actor/c:id[contains(., '://')]"/>
      <xsl:call-template name="s:entity">
        <xsl:with-param name="element" select="string($element)"/>
        <xsl:with-param name="class" select="'edm:Agent'"/>
        <xsl:with-param name="iri" select="$iri"/>
        <xsl:with-param name="details" select="$life"/>
      </xsl:call-template>
      <xsl:if test="string($element) and not($iri) and normalize-space($life)">
        <xsl:element name="dcterms:{$element}">
          <xsl:call-template name="s:node">
            <xsl:with-param name="class" select="'edm:Agent'"/>
            <xsl:with-param name="label" select="normalize-space()"/>
            <xsl:with-param name="details" select="$life"/>
          </xsl:call-template>
        </xsl:element>
      </xsl:if>
      <xsl:call-template name="s:relators">
        <xsl:with-param name="name" select="normalize-space()"/>
        <xsl:with-param name="codes" select="$codes"/>
      </xsl:call-template>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="c:temporal" mode="carare-entity">
    <xsl:variable name="period" select="c:periodName[normalize-space()][1]"/>
    <xsl:variable name="spans" select="c:timeSpan[(c:startDate | c:endDate)[normalize-space()]]"/>
    <xsl:for-each select="c:periodName">
      <dcterms:temporal><xsl:call-template name="s:value"/></dcterms:temporal>
    </xsl:for-each>
    <xsl:for-each select="c:displayDate | c:scientificDate">
      <dc:date><xsl:value-of select="normalize-space()"/></dc:date>
    </xsl:for-each>
    <xsl:for-each select="$spans">
      <xsl:variable name="begin" select="normalize-space(c:startDate)"/>
      <xsl:variable name="end" select="normalize-space(c:endDate)"/>
      <xsl:variable name="range" select="concat($begin, substring('..', 1 div not($begin)),
          substring(concat('/', $end, substring('..', 1 div not($end))), 1 div ($begin != $end)))"/>
      <xsl:if test="not(../c:displayDate[normalize-space()])">
        <dc:date><xsl:value-of select="$range"/></dc:date>
      </xsl:if>
      <dcterms:temporal>
        <edm:TimeSpan>
          <skos:prefLabel>
            <xsl:for-each select="$period"><xsl:call-template name="s:text"/></xsl:for-each>
            <xsl:value-of select="substring($range, 1 div not($period))"/>
          </skos:prefLabel>
          <edm:begin><xsl:value-of select="$begin"/></edm:begin>
          <edm:end><xsl:value-of select="$end"/></edm:end>
        </edm:TimeSpan>
      </dcterms:temporal>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="c:spatial" mode="carare-entity">
    <xsl:variable name="location" select="c:locationSet"/>
    <xsl:variable name="names" select="$location/c:namedLocation[normalize-space()]"/>
    <xsl:variable name="preferred" select="$names[@preferred = 'true' or @preferred = '1']"/>
    <xsl:variable name="name" select="($preferred | $names[not($preferred)])[1]"/>
    <xsl:variable name="address">
      <xsl:apply-templates select="$location/c:address" mode="carare-entity"/>
    </xsl:variable>
    <xsl:variable name="label" select="normalize-space(concat($name,
        substring($address, 1 div not($name)),
        $location/c:geopoliticalArea[not($name or string($address))]))"/>
    <xsl:variable name="system" select="normalize-space(c:geometry/c:spatialReferenceSystem)"/>
    <xsl:variable name="key" select="translate($system, concat($s:lower, ' :_-'), $s:upper)"/>
    <xsl:variable name="is-wgs84" select="not($key) or $key = 'WGS84' or $key = 'WGS1984'
        or $key = 'CRS84' or $key = '4326' or (contains($key, 'EPSG')
          and substring($key, string-length($key) - 3) = '4326')"/>
    <xsl:variable name="point" select="c:geometry/c:quickpoint[(c:x | c:y)[normalize-space()]]"/>
    <xsl:variable name="box" select="c:geometry/c:boundingBox
        [string(c:minX + c:maxX + c:minY + c:maxY) != 'NaN']"/>
    <xsl:variable name="x" select="normalize-space(concat($point/c:x, substring(
        format-number(($box/c:minX + $box/c:maxX) div 2, '0.######'),
        1 div ($box and not($point)))))"/>
    <xsl:variable name="y" select="normalize-space(concat($point/c:y, substring(
        format-number(($box/c:minY + $box/c:maxY) div 2, '0.######'),
        1 div ($box and not($point)))))"/>
    <xsl:variable name="located"
        select="$is-wgs84 and $y * $y &lt;= 90 * 90 and $x * $x &lt;= 180 * 180"/>
    <xsl:variable name="iri" select="$name/@termUID[contains(., '://')]"/>
    <xsl:for-each select="$names | $location/c:historicalName | $location/c:geopoliticalArea">
      <dcterms:spatial><xsl:call-template name="s:value"/></dcterms:spatial>
    </xsl:for-each>
    <dcterms:spatial><xsl:value-of select="$address"/></dcterms:spatial>
    <xsl:if test="$x or $y or $iri">
      <dcterms:spatial>
        <!-- The point is the asset's own, so it is not stated of the gazetteer's whole town. -->
        <edm:Place>
          <xsl:if test="$iri and not($x or $y)">
            <xsl:attribute name="rdf:about"><xsl:value-of select="$iri"/></xsl:attribute>
          </xsl:if>
          <skos:prefLabel>
            <xsl:for-each select="$name"><xsl:call-template name="s:text"/></xsl:for-each>
            <xsl:value-of select="concat(substring($label, 1 div not($name)),
                substring(concat($y, ', ', $x), 1 div ($located and not($label))))"/>
          </skos:prefLabel>
          <xsl:if test="$x or $y">
            <dcterms:isPartOf rdf:resource="{$iri}"/>
            <!-- Working fields, for the step `locate`. -->
            <country><xsl:value-of select="$location/c:address/c:country"/></country>
            <xsl:choose>
              <xsl:when test="$located">
                <wgs84_pos:lat><xsl:value-of select="$y"/></wgs84_pos:lat>
                <wgs84_pos:long><xsl:value-of select="$x"/></wgs84_pos:long>
              </xsl:when>
              <xsl:otherwise>
                <x><xsl:value-of select="$x"/></x>
                <y><xsl:value-of select="$y"/></y>
                <crs><xsl:value-of select="$system"/></crs>
              </xsl:otherwise>
            </xsl:choose>
          </xsl:if>
        </edm:Place>
      </dcterms:spatial>
    </xsl:if>
    <xsl:if test="$located and $box">
      <xsl:call-template name="s:box">
        <xsl:with-param name="north" select="$box/c:maxY"/>
        <xsl:with-param name="east" select="$box/c:maxX"/>
        <xsl:with-param name="south" select="$box/c:minY"/>
        <xsl:with-param name="west" select="$box/c:minX"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- On one line, the smallest part first. A town that is also its county is said once. -->
  <xsl:template match="c:address" mode="carare-entity">
    <xsl:variable name="near" select="normalize-space(concat(c:roadName, ' ', c:numberInRoad))"/>
    <xsl:variable name="parts">
      <xsl:for-each select="c:buildingName[normalize-space()]">
        <xsl:value-of select="concat(', ', normalize-space())"/>
      </xsl:for-each>
      <xsl:if test="$near">, <xsl:value-of select="$near"/></xsl:if>
      <xsl:for-each select="c:locality[normalize-space()][not(. = ../c:townOrCity)]">
        <xsl:value-of select="concat(', ', normalize-space())"/>
      </xsl:for-each>
      <xsl:for-each select="(c:townOrCity | c:adminArea[not(. = ../c:townOrCity)] | c:country)
          [normalize-space()]">
        <xsl:value-of select="concat(', ', normalize-space())"/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:value-of select="normalize-space(substring($parts, 3))"/>
  </xsl:template>
</xsl:stylesheet>
