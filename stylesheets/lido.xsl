<?xml version="1.0" encoding="UTF-8"?>
<!-- LIDO 1.0 and 1.1, for museum objects. Terms that are only there for searching are left out. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:lido="http://www.lido-schema.org"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s lido">

  <xsl:import href="common.xsl"/>
  <xsl:import href="lido-entities.xsl"/>

  <s:reads namespace="http://www.lido-schema.org"/>

  <!-- The events that make an object, by LIDO's and the AAT's numbers and by their usual names. -->
  <xsl:variable name="s:making" select="concat(' lido00007 lido00012 lido00224 lido00225 lido00226',
      ' lido00228 lido00486 lido00487 lido00528 300054713 production creation designing',
      ' publication create made herstellung entstehung entwurf ausführung schöpfung',
      ' veröffentlichung hergestellt',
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
      <xsl:variable name="making"
          select="$events[not(lido:eventType/*[normalize-space()]) or lido:eventType[
          .//*[contains($s:making,
          concat(' ', translate(normalize-space(), $s:upper, $s:lower), ' '))]
          or (lido:conceptID | */@rdf:about)[contains($s:making,
            concat(' ', substring(normalize-space(), string-length(normalize-space()) - 8),
          ' '))]]]"/>
      <xsl:apply-templates select="$identification/lido:titleWrap" mode="lido-element"/>
      <xsl:apply-templates select="$making" mode="lido-making"/>
      <xsl:apply-templates select="$events[count(. | $making) > count($making)]" mode="lido-later"/>
      <xsl:apply-templates mode="lido-element" select="$about/lido:objectClassificationWrap/*/*
          | $identification/*[not(self::lido:titleWrap)]/* | $about/lido:objectRelationWrap/*/*
          | lido:administrativeMetadata/lido:rightsWorkWrap/*"/>
      <xsl:for-each select="lido:objectPublishedID | lido:lidoRecID">
        <dc:identifier><xsl:call-template name="s:code"/></dc:identifier>
      </xsl:for-each>
      <xsl:for-each select="lido:administrativeMetadata[1]">
        <xsl:call-template name="s:lido-links"/>
      </xsl:for-each>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="*" mode="lido-element"/>

  <xsl:template match="lido:titleWrap" mode="lido-element">
    <xsl:variable name="titles" select="lido:titleSet/lido:appellationValue[normalize-space()]"/>
    <xsl:variable name="preferred"
        select="$titles[contains(@lido:pref, 'preferred') or contains(@lido:pref, 'lido00169')]"/>
    <xsl:variable name="main" select="$preferred | $titles[1][not($preferred)]
        | $titles[not($preferred or @lido:pref)][count(.. | $titles[1]/..) = 1]"/>
    <xsl:for-each select="$main">
      <dc:title><xsl:call-template name="s:text"/></dc:title>
    </xsl:for-each>
    <xsl:for-each select="$titles[not(. = $main)]">
      <dcterms:alternative><xsl:call-template name="s:text"/></dcterms:alternative>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:event" mode="lido-making">
    <xsl:for-each select="lido:eventActor">
      <xsl:call-template name="s:lido-actor">
        <xsl:with-param name="element" select="'creator'"/>
      </xsl:call-template>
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
    <xsl:if test="contains($type, 'find') or contains($type, 'fund')
        or contains($type, 'excavation')
        or contains($type, 'lido00002') or contains($type, 'lido00033')">
      <xsl:apply-templates select="lido:eventPlace" mode="lido-place"/>
    </xsl:if>
    <xsl:variable name="parts">
      <xsl:for-each select="lido:eventName[1]/lido:appellationValue[1]
          | lido:eventActor//lido:nameActorSet[1]/*[1]
          | lido:eventPlace/lido:displayPlace[1]
          | lido:eventPlace[not(lido:displayPlace)]/*/lido:namePlaceSet[1]/*[1]">
        <xsl:value-of select="concat(', ', normalize-space())"/>
      </xsl:for-each>
      <xsl:for-each select="lido:eventDate[normalize-space()]">, <xsl:call-template
          name="s:lido-date"/></xsl:for-each>
    </xsl:variable>
    <xsl:variable name="display" select="normalize-space(../lido:displayEvent)"/>
    <xsl:variable name="term" select="normalize-space(lido:eventType/lido:term)"/>
    <xsl:if test="$display or string($parts)">
      <dcterms:provenance>
        <xsl:call-template name="s:text">
          <xsl:with-param name="text"
              select="concat($term, substring(': ', 1 div boolean($term)), $display,
              substring(substring($parts, 3), 1 div not($display)))"/>
        </xsl:call-template>
      </dcterms:provenance>
    </xsl:if>
  </xsl:template>

  <xsl:template match="lido:objectWorkType | lido:classification" mode="lido-element">
    <xsl:choose>
      <xsl:when test="@lido:type = 'europeana:type'">
        <edm:type><xsl:value-of select="translate(lido:term, $s:lower, $s:upper)"/></edm:type>
      </xsl:when>
      <xsl:when test="@lido:type = 'language'">
        <dc:language><xsl:value-of select="lido:term"/></dc:language>
      </xsl:when>
      <xsl:when test="not(starts-with(@lido:type, 'europeana:'))">
        <xsl:call-template name="s:lido-concept">
          <xsl:with-param name="element" select="'type'"/>
        </xsl:call-template>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="lido:eventMaterialsTech | lido:objectMaterialsTechSet" mode="lido-element">
    <xsl:for-each select="lido:displayMaterialsTech
        | lido:materialsTech/*/lido:term[not(@lido:addedSearchTerm = 'yes')]">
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
    <xsl:for-each
        select="self::*[not(normalize-space(lido:displayObjectMeasurements))]
            /*/lido:measurementsSet[normalize-space(lido:measurementValue)]">
      <dcterms:extent>
        <xsl:value-of select="normalize-space(concat(lido:measurementType, ' ',
            lido:measurementValue, ' ', lido:measurementUnit))"/>
      </dcterms:extent>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:repositorySet" mode="lido-element">
    <xsl:variable name="name"
        select="normalize-space(lido:repositoryName/lido:legalBodyName/lido:appellationValue)"/>
    <xsl:choose>
      <xsl:when test="contains(@lido:type, 'former') or contains(@lido:type, 'lido01019')">
        <relators:fmo><xsl:value-of select="$name"/></relators:fmo>
      </xsl:when>
      <xsl:otherwise>
        <relators:rps><xsl:value-of select="$name"/></relators:rps>
        <xsl:for-each select="lido:workID">
          <dc:identifier><xsl:call-template name="s:code"/></dc:identifier>
        </xsl:for-each>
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
      <xsl:call-template name="s:lido-concept">
        <xsl:with-param name="element" select="'subject'"/>
      </xsl:call-template>
    </xsl:for-each>
    <xsl:for-each select="lido:subject/lido:subjectActor">
      <xsl:call-template name="s:lido-actor">
        <xsl:with-param name="element" select="'subject'"/>
      </xsl:call-template>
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
    <xsl:variable name="type"
        select="translate(normalize-space(lido:relatedWorkRelType), $s:upper, $s:lower)"/>
    <xsl:variable name="as">
      <xsl:choose>
        <xsl:when test="contains($type, 'part of')
            or contains($type, 'teil von')">dcterms:isPartOf</xsl:when>
        <xsl:when test="contains($type, 'has part')
            or contains($type, 'hat teil')">dcterms:hasPart</xsl:when>
        <xsl:otherwise>dc:relation</xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:for-each select="(lido:relatedWork/lido:displayObject
        | lido:relatedWork/*/lido:objectNote)[normalize-space()][1]
        | lido:relatedWork/*/lido:objectWebResource[1]">
      <xsl:element name="{$as}"><xsl:call-template name="s:value"/></xsl:element>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="lido:rightsWorkSet | lido:rightsResource" mode="lido-element">
    <xsl:for-each
        select="lido:rightsType/lido:conceptID[contains(., '://')] | lido:rightsType/*/@rdf:about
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
    <xsl:variable name="all"
        select="$resources/lido:resourceRepresentation[normalize-space(lido:linkResource)]"/>
    <xsl:variable name="small" select="$all[contains(translate(@lido:type, 'TP', 'tp'), 'thumb')
        or contains(translate(@lido:type, 'TP', 'tp'), 'preview')
        or contains(@lido:type, 'lido00451')]"/>
    <xsl:variable name="large"
        select="$all[contains(@lido:type, 'master') or contains(@lido:type, 'large')
        or contains(@lido:type, 'lido00464')]"/>
    <xsl:variable name="best"
        select="$resources[*/@lido:type = $large/@lido:type]/*[@lido:type = $large/@lido:type][1]
        | $resources[not(*/@lido:type = $large/@lido:type)]
        /lido:resourceRepresentation[not(@lido:type = $small/@lido:type)][1]"/>
    <xsl:call-template name="s:links">
      <xsl:with-param name="pages" select="lido:recordWrap/lido:recordInfoSet/lido:recordInfoLink"/>
      <xsl:with-param name="files" select="$best/lido:linkResource | $resources/lido:linkResource"/>
      <xsl:with-param name="thumbnails" select="$small/lido:linkResource"/>
    </xsl:call-template>
    <xsl:apply-templates select="$resources[lido:rightsResource][1]/lido:rightsResource"
        mode="lido-element"/>
    <edm:dataProvider>
      <xsl:value-of
          select="normalize-space(lido:recordWrap/lido:recordSource
              /lido:legalBodyName/lido:appellationValue)"/>
    </edm:dataProvider>
  </xsl:template>
</xsl:stylesheet>
