<?xml version="1.0" encoding="UTF-8"?>
<!-- The dates, actors, concepts and places of LIDO. Part of lido.xsl. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:lido="http://www.lido-schema.org"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdaGr2="http://rdvocab.info/ElementsGr2/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    exclude-result-prefixes="s lido">

  <!-- The machine's form of a date where there is one, else the words. -->
  <xsl:template name="s:lido-date">
    <xsl:variable name="from" select="normalize-space(lido:date/lido:earliestDate)"/>
    <xsl:variable name="to" select="normalize-space(lido:date/lido:latestDate)"/>
    <xsl:choose>
      <xsl:when test="$from and $from = $to"><xsl:value-of select="$from"/></xsl:when>
      <xsl:when test="$from and $to"><xsl:value-of select="concat($from, '/', $to)"/></xsl:when>
      <xsl:when test="normalize-space(lido:displayDate)">
        <xsl:value-of select="normalize-space(lido:displayDate)"/>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="concat($from, $to)"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The first of some ID elements that is a URI, or a number in a known authority. -->
  <xsl:template name="s:lido-iri">
    <xsl:param name="ids"/>
    <xsl:variable name="iris">
      <xsl:for-each select="$ids[not(starts-with(normalize-space(), '-'))]">
        <xsl:sort select="not(contains(., '://'))"/>
        <!-- Systems put their own short numbers under Getty's name, whose numbers are longer. -->
        <xsl:variable name="iri">
          <xsl:call-template name="s:iri">
            <xsl:with-param name="scheme" select="@lido:source[string-length(normalize-space(..))
                >= 7 + 2 * (translate(., 'TGN', 'tgn') != 'tgn')]"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:if test="string($iri)"><xsl:value-of select="concat($iri, '&#10;')"/></xsl:if>
      </xsl:for-each>
    </xsl:variable>
    <xsl:value-of select="substring-before($iris, '&#10;')"/>
  </xsl:template>

  <xsl:template name="s:lido-actor">
    <xsl:param name="element"/>
    <xsl:variable name="actor" select="lido:actorInRole/lido:actor | lido:actor"/>
    <xsl:variable name="names"
        select="$actor/lido:nameActorSet/lido:appellationValue[normalize-space()]"/>
    <xsl:variable name="preferred" select="$names[@lido:pref = 'preferred']"/>
    <xsl:variable name="name" select="($preferred | $names[not($preferred)]
        | (lido:displayActorInRole | lido:displayActor)[not($names)])[1]"/>
    <!-- "Follower of Rembrandt" must not become a work by Rembrandt. -->
    <xsl:variable name="qualifier"
        select="lido:actorInRole/lido:attributionQualifierActor[normalize-space()][1]"/>
    <xsl:for-each select="$name">
      <xsl:call-template name="s:entity">
        <xsl:with-param name="element" select="$element"/>
        <xsl:with-param name="class" select="'edm:Agent'"/>
        <xsl:with-param name="label">
          <xsl:value-of select="normalize-space()"/>
          <xsl:for-each select="($qualifier | $qualifier/lido:term[1])[last()]">
            <xsl:value-of select="concat(' (', normalize-space(), ')')"/>
          </xsl:for-each>
        </xsl:with-param>
        <xsl:with-param name="iri">
          <xsl:call-template name="s:lido-iri">
            <xsl:with-param name="ids" select="$actor/lido:actorID[not($qualifier)]"/>
          </xsl:call-template>
        </xsl:with-param>
        <xsl:with-param name="details">
          <xsl:for-each select="$names[. != $name]">
            <skos:altLabel><xsl:call-template name="s:text"/></skos:altLabel>
          </xsl:for-each>
          <xsl:variable name="life" select="$actor/lido:vitalDatesActor/*[not(@lido:type)
              or contains(@lido:type, 'birth') or contains(@lido:type, 'death')]"/>
          <rdaGr2:dateOfBirth>
            <xsl:value-of select="$life/self::lido:earliestDate"/>
          </rdaGr2:dateOfBirth>
          <rdaGr2:dateOfDeath>
            <xsl:value-of select="$life/self::lido:latestDate"/>
          </rdaGr2:dateOfDeath>
        </xsl:with-param>
      </xsl:call-template>
    </xsl:for-each>
  </xsl:template>

  <!-- A concept's terms in every language, the first with its IRI. -->
  <xsl:template name="s:lido-concept">
    <xsl:param name="element"/>
    <xsl:variable name="terms" select="(lido:term | skos:Concept/skos:prefLabel)
        [normalize-space() and not(@lido:addedSearchTerm = 'yes')]"/>
    <xsl:variable name="iri">
      <xsl:call-template name="s:lido-iri">
        <xsl:with-param name="ids" select="lido:conceptID | skos:Concept/@rdf:about"/>
      </xsl:call-template>
    </xsl:variable>
    <!-- A class number, as Iconclass has them, is no label while there is one in words. -->
    <xsl:variable name="notations"
        select="$terms[$terms[2] and substring(normalize-space(), 1, 1) >= 0
        and contains(translate($iri, ' ', ''),
        concat('/', translate(normalize-space(), ' ', '')))]"/>
    <xsl:for-each select="$terms[not(. = $notations)] | $terms[count($terms) = count($notations)]">
      <xsl:call-template name="s:entity">
        <xsl:with-param name="element" select="$element"/>
        <xsl:with-param name="iri" select="substring($iri, 1 div (position() = 1))"/>
        <xsl:with-param name="details">
          <skos:notation><xsl:value-of select="$notations"/></skos:notation>
        </xsl:with-param>
      </xsl:call-template>
    </xsl:for-each>
    <xsl:if test="not($terms)">
      <xsl:element name="dc:{$element}">
        <xsl:attribute name="rdf:resource"><xsl:value-of select="$iri"/></xsl:attribute>
      </xsl:element>
    </xsl:if>
  </xsl:template>

  <!-- A place set, or a place itself. GML has the latitude first. -->
  <xsl:template match="*" mode="lido-place">
    <xsl:param name="as" select="'dcterms:spatial'"/>
    <xsl:variable name="place" select="(. | lido:place)[last()]"/>
    <xsl:variable name="names"
        select="$place/lido:namePlaceSet/lido:appellationValue[normalize-space()]"/>
    <xsl:variable name="name" select="($names | lido:displayPlace[not($names)])[1]"/>
    <xsl:variable name="point" select="normalize-space(translate(
        $place/lido:gml/*[local-name() = 'Point']/*, ',', ' '))"/>
    <xsl:for-each select="(. | $name)[last()]">
      <xsl:call-template name="s:place">
        <xsl:with-param name="as" select="$as"/>
        <xsl:with-param name="label" select="normalize-space($name)"/>
        <xsl:with-param name="lat" select="substring-before($point, ' ')"/>
        <xsl:with-param name="long" select="substring-after($point, ' ')"/>
        <xsl:with-param name="iri">
          <xsl:call-template name="s:lido-iri">
            <xsl:with-param name="ids" select="$place/lido:placeID"/>
          </xsl:call-template>
        </xsl:with-param>
      </xsl:call-template>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
