<?xml version="1.0" encoding="UTF-8"?>
<!-- LIDO 1.0 and 1.1, for museum objects. Terms that are only there for searching are left out. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:lido="http://www.lido-schema.org"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdaGr2="http://rdvocab.info/ElementsGr2/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s lido">

  <xsl:import href="common.xsl"/>

  <s:reads namespace="http://www.lido-schema.org"/>

  <!-- The events that make an object, by LIDO's and the AAT's numbers and by their usual names. -->
  <xsl:variable name="s:making" select="concat(' lido00007 lido00012 lido00224 lido00225 lido00226',
      ' lido00228 lido00486 lido00487 lido00528 300054713 production creation designing publication',
      ' create made herstellung entstehung entwurf ausführung schöpfung veröffentlichung hergestellt',
      ' gemalt gezeichnet aufgenommen gedruckt verfasst création fabrication produzione creazione',
      ' producción creación vervaardiging productie valmistus tillverkning δημιουργία παραγωγή ')"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="lido"/>
  </xsl:template>

  <xsl:template match="*" mode="lido">
    <xsl:for-each select="descendant-or-self::lido:lido[1]">
      <xsl:variable name="about" select="lido:descriptiveMetadata"/>
      <xsl:variable name="identification" select="$about/lido:objectIdentificationWrap"/>
      <xsl:variable name="events" select="$about/lido:eventWrap/lido:eventSet/lido:event"/>
      <xsl:variable name="making" select="$events[not(lido:eventType/*[normalize-space()]) or lido:eventType[
          .//*[contains($s:making, concat(' ', translate(normalize-space(), $s:upper, $s:lower), ' '))]
          or (lido:conceptID | */@rdf:about)[contains($s:making,
            concat(' ', substring(normalize-space(), string-length(normalize-space()) - 8), ' '))]]]"/>
      <xsl:apply-templates select="$identification/lido:titleWrap" mode="lido-element"/>
      <xsl:apply-templates select="$making" mode="lido-making"/>
      <xsl:apply-templates select="$events[count(. | $making) > count($making)]" mode="lido-later"/>
      <xsl:apply-templates mode="lido-element" select="$about/lido:objectClassificationWrap/*/*
          | $identification/*[not(self::lido:titleWrap)]/* | $about/lido:objectRelationWrap/*/*
          | lido:administrativeMetadata/lido:rightsWorkWrap/*"/>
      <xsl:for-each select="lido:objectPublishedID | lido:lidoRecID">
        <dc:identifier><xsl:call-template name="s:code"/></dc:identifier>
      </xsl:for-each>
      <xsl:for-each select="lido:administrativeMetadata[1]"><xsl:call-template name="s:lido-links"/></xsl:for-each>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="*" mode="lido-element"/>

  <xsl:template match="lido:titleWrap" mode="lido-element">
    <xsl:variable name="titles" select="lido:titleSet/lido:appellationValue[normalize-space()]"/>
    <xsl:variable name="preferred" select="$titles[contains(@lido:pref, 'preferred') or contains(@lido:pref, 'lido00169')]"/>
    <xsl:variable name="main" select="$preferred | $titles[1][not($preferred)]
        | $titles[not($preferred or @lido:pref)][count(.. | $titles[1]/..) = 1]"/>
    <xsl:for-each select="$main"><dc:title><xsl:call-template name="s:text"/></dc:title></xsl:for-each>
    <xsl:for-each select="$titles[not(. = $main)]">
      <dcterms:alternative><xsl:call-template name="s:text"/></dcterms:alternative>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:event" mode="lido-making">
    <xsl:for-each select="lido:eventActor">
      <xsl:call-template name="s:lido-actor"><xsl:with-param name="element" select="'creator'"/></xsl:call-template>
    </xsl:for-each>
    <xsl:for-each select="lido:eventDate">
      <xsl:call-template name="s:date">
        <xsl:with-param name="as" select="'dcterms:created'"/>
        <xsl:with-param name="text"><xsl:call-template name="s:lido-date"/></xsl:with-param>
      </xsl:call-template>
    </xsl:for-each>
    <xsl:for-each select="lido:periodName/lido:term[not(@lido:addedSearchTerm = 'yes')]">
      <dcterms:temporal><xsl:call-template name="s:text"/></dcterms:temporal>
    </xsl:for-each>
    <xsl:for-each select="lido:culture/lido:term[not(@lido:addedSearchTerm = 'yes')]">
      <dc:coverage><xsl:call-template name="s:text"/></dc:coverage>
    </xsl:for-each>
    <xsl:apply-templates select="lido:eventPlace" mode="lido-place"/>
    <xsl:apply-templates select="lido:eventMaterialsTech" mode="lido-element"/>
  </xsl:template>

  <!-- Where an object was found or used says something about it; where it was shown does not. -->
  <xsl:template match="lido:event" mode="lido-later">
    <xsl:variable name="type" select="translate(lido:eventType, $s:upper, $s:lower)"/>
    <xsl:if test="contains($type, 'find') or contains($type, 'fund') or contains($type, 'excavation')
        or contains($type, 'lido00002') or contains($type, 'lido00033')">
      <xsl:apply-templates select="lido:eventPlace" mode="lido-place"/>
    </xsl:if>
    <xsl:variable name="parts">
      <xsl:for-each select="lido:eventName[1]/lido:appellationValue[1] | lido:eventActor//lido:nameActorSet[1]/*[1]
          | lido:eventPlace/lido:displayPlace[1] | lido:eventPlace[not(lido:displayPlace)]/*/lido:namePlaceSet[1]/*[1]">
        <xsl:value-of select="concat(', ', normalize-space())"/>
      </xsl:for-each>
      <xsl:for-each select="lido:eventDate[normalize-space()]">, <xsl:call-template name="s:lido-date"/></xsl:for-each>
    </xsl:variable>
    <xsl:variable name="display" select="normalize-space(../lido:displayEvent)"/>
    <xsl:variable name="term" select="normalize-space(lido:eventType/lido:term)"/>
    <xsl:if test="$display or string($parts)">
      <dcterms:provenance>
        <xsl:call-template name="s:text">
          <xsl:with-param name="text" select="concat($term, substring(': ', 1 div boolean($term)), $display,
              substring(substring($parts, 3), 1 div not($display)))"/>
        </xsl:call-template>
      </dcterms:provenance>
    </xsl:if>
  </xsl:template>

  <!-- The machine's form of a date where there is one, else the words. -->
  <xsl:template name="s:lido-date">
    <xsl:variable name="from" select="normalize-space(lido:date/lido:earliestDate)"/>
    <xsl:variable name="to" select="normalize-space(lido:date/lido:latestDate)"/>
    <xsl:choose>
      <xsl:when test="$from and $from = $to"><xsl:value-of select="$from"/></xsl:when>
      <xsl:when test="$from and $to"><xsl:value-of select="concat($from, '/', $to)"/></xsl:when>
      <xsl:when test="normalize-space(lido:displayDate)"><xsl:value-of select="normalize-space(lido:displayDate)"/></xsl:when>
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
    <xsl:variable name="names" select="$actor/lido:nameActorSet/lido:appellationValue[normalize-space()]"/>
    <xsl:variable name="preferred" select="$names[@lido:pref = 'preferred']"/>
    <xsl:variable name="name" select="($preferred | $names[not($preferred)]
        | (lido:displayActorInRole | lido:displayActor)[not($names)])[1]"/>
    <!-- "Follower of Rembrandt" must not become a work by Rembrandt. -->
    <xsl:variable name="qualifier" select="lido:actorInRole/lido:attributionQualifierActor[normalize-space()][1]"/>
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
          <rdaGr2:dateOfBirth><xsl:value-of select="$life/self::lido:earliestDate"/></rdaGr2:dateOfBirth>
          <rdaGr2:dateOfDeath><xsl:value-of select="$life/self::lido:latestDate"/></rdaGr2:dateOfDeath>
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
    <xsl:variable name="notations" select="$terms[$terms[2] and substring(normalize-space(), 1, 1) >= 0
        and contains(translate($iri, ' ', ''), concat('/', translate(normalize-space(), ' ', '')))]"/>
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
    <xsl:variable name="names" select="$place/lido:namePlaceSet/lido:appellationValue[normalize-space()]"/>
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
          <xsl:call-template name="s:lido-iri"><xsl:with-param name="ids" select="$place/lido:placeID"/></xsl:call-template>
        </xsl:with-param>
      </xsl:call-template>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:objectWorkType | lido:classification" mode="lido-element">
    <xsl:choose>
      <xsl:when test="@lido:type = 'europeana:type'">
        <edm:type><xsl:value-of select="translate(lido:term, $s:lower, $s:upper)"/></edm:type>
      </xsl:when>
      <xsl:when test="@lido:type = 'language'"><dc:language><xsl:value-of select="lido:term"/></dc:language></xsl:when>
      <xsl:when test="not(starts-with(@lido:type, 'europeana:'))">
        <xsl:call-template name="s:lido-concept"><xsl:with-param name="element" select="'type'"/></xsl:call-template>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="lido:eventMaterialsTech | lido:objectMaterialsTechSet" mode="lido-element">
    <xsl:for-each select="lido:displayMaterialsTech | lido:materialsTech/*/lido:term[not(@lido:addedSearchTerm = 'yes')]">
      <dcterms:medium><xsl:call-template name="s:text"/></dcterms:medium>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:objectDescriptionSet" mode="lido-element">
    <xsl:for-each select="lido:descriptiveNoteValue">
      <dc:description><xsl:call-template name="s:value"/></dc:description>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:inscriptions" mode="lido-element">
    <xsl:for-each select="lido:inscriptionTranscription | */lido:descriptiveNoteValue">
      <vocab:inscription><xsl:call-template name="s:text"/></vocab:inscription>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:objectMeasurementsSet" mode="lido-element">
    <xsl:for-each select="lido:displayObjectMeasurements">
      <dcterms:extent><xsl:call-template name="s:text"/></dcterms:extent>
    </xsl:for-each>
    <xsl:for-each select="self::*[not(normalize-space(lido:displayObjectMeasurements))]/*/lido:measurementsSet[normalize-space(lido:measurementValue)]">
      <dcterms:extent>
        <xsl:value-of select="normalize-space(concat(lido:measurementType, ' ', lido:measurementValue, ' ', lido:measurementUnit))"/>
      </dcterms:extent>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:repositorySet" mode="lido-element">
    <xsl:variable name="name" select="normalize-space(lido:repositoryName/lido:legalBodyName/lido:appellationValue)"/>
    <xsl:choose>
      <xsl:when test="contains(@lido:type, 'former') or contains(@lido:type, 'lido01019')">
        <relators:fmo><xsl:value-of select="$name"/></relators:fmo>
      </xsl:when>
      <xsl:otherwise>
        <relators:rps><xsl:value-of select="$name"/></relators:rps>
        <xsl:for-each select="lido:workID"><dc:identifier><xsl:call-template name="s:code"/></dc:identifier></xsl:for-each>
        <xsl:apply-templates select="lido:repositoryLocation" mode="lido-place">
          <xsl:with-param name="as" select="'edm:currentLocation'"/>
        </xsl:apply-templates>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="lido:subjectSet" mode="lido-element">
    <xsl:for-each select="lido:displaySubject[not(../lido:subject[normalize-space()])]">
      <dc:subject><xsl:call-template name="s:text"/></dc:subject>
    </xsl:for-each>
    <xsl:for-each select="lido:subject/lido:subjectConcept">
      <xsl:call-template name="s:lido-concept"><xsl:with-param name="element" select="'subject'"/></xsl:call-template>
    </xsl:for-each>
    <xsl:for-each select="lido:subject/lido:subjectActor">
      <xsl:call-template name="s:lido-actor"><xsl:with-param name="element" select="'subject'"/></xsl:call-template>
    </xsl:for-each>
    <xsl:for-each select="lido:subject/lido:subjectDate">
      <dcterms:temporal><xsl:call-template name="s:lido-date"/></dcterms:temporal>
    </xsl:for-each>
    <xsl:for-each select="lido:subject/*/lido:displayEvent | lido:subject/*/lido:displayObject">
      <dc:subject><xsl:call-template name="s:text"/></dc:subject>
    </xsl:for-each>
    <xsl:apply-templates select="lido:subject/lido:subjectPlace" mode="lido-place"/>
  </xsl:template>

  <xsl:template match="lido:relatedWorkSet" mode="lido-element">
    <xsl:variable name="type" select="translate(normalize-space(lido:relatedWorkRelType), $s:upper, $s:lower)"/>
    <xsl:variable name="as">
      <xsl:choose>
        <xsl:when test="contains($type, 'part of') or contains($type, 'teil von')">dcterms:isPartOf</xsl:when>
        <xsl:when test="contains($type, 'has part') or contains($type, 'hat teil')">dcterms:hasPart</xsl:when>
        <xsl:otherwise>dc:relation</xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:for-each select="(lido:relatedWork/lido:displayObject | lido:relatedWork/*/lido:objectNote)[normalize-space()][1]
        | lido:relatedWork/*/lido:objectWebResource[1]">
      <xsl:element name="{$as}"><xsl:call-template name="s:value"/></xsl:element>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:rightsWorkSet | lido:rightsResource" mode="lido-element">
    <xsl:for-each select="lido:rightsType/lido:conceptID[contains(., '://')] | lido:rightsType/*/@rdf:about
        | lido:rightsType/lido:term | lido:creditLine">
      <dc:rights><xsl:call-template name="s:value"/></dc:rights>
    </xsl:for-each>
    <xsl:for-each select="lido:rightsHolder/lido:legalBodyName[1]/lido:appellationValue[1]">
      <dcterms:rightsHolder><xsl:value-of select="normalize-space()"/></dcterms:rightsHolder>
    </xsl:for-each>
  </xsl:template>

  <!-- Of each resource, its best representation. -->
  <xsl:template name="s:lido-links">
    <xsl:variable name="resources" select="lido:resourceWrap/lido:resourceSet"/>
    <xsl:variable name="all" select="$resources/lido:resourceRepresentation[normalize-space(lido:linkResource)]"/>
    <xsl:variable name="small" select="$all[contains(translate(@lido:type, 'TP', 'tp'), 'thumb')
        or contains(translate(@lido:type, 'TP', 'tp'), 'preview') or contains(@lido:type, 'lido00451')]"/>
    <xsl:variable name="large" select="$all[contains(@lido:type, 'master') or contains(@lido:type, 'large')
        or contains(@lido:type, 'lido00464')]"/>
    <xsl:variable name="best" select="$resources[*/@lido:type = $large/@lido:type]/*[@lido:type = $large/@lido:type][1]
        | $resources[not(*/@lido:type = $large/@lido:type)]/lido:resourceRepresentation[not(@lido:type = $small/@lido:type)][1]"/>
    <xsl:call-template name="s:links">
      <xsl:with-param name="pages" select="lido:recordWrap/lido:recordInfoSet/lido:recordInfoLink"/>
      <xsl:with-param name="files" select="$best/lido:linkResource | $resources/lido:linkResource"/>
      <xsl:with-param name="thumbnails" select="$small/lido:linkResource"/>
    </xsl:call-template>
    <xsl:apply-templates select="$resources[lido:rightsResource][1]/lido:rightsResource" mode="lido-element"/>
    <edm:dataProvider>
      <xsl:value-of select="normalize-space(lido:recordWrap/lido:recordSource/lido:legalBodyName/lido:appellationValue)"/>
    </edm:dataProvider>
  </xsl:template>
</xsl:stylesheet>
