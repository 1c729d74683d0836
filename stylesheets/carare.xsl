<?xml version="1.0" encoding="UTF-8"?>
<!-- CARARE 2. The item is the heritage asset; its collection, files and activities are nodes. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:c="http://www.carare.eu/carareSchema"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcmitype="http://purl.org/dc/dcmitype/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s c">

  <xsl:import href="common.xsl"/>
  <xsl:import href="carare-entities.xsl"/>

  <s:reads namespace="http://www.carare.eu/carareSchema"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="carare"/>
  </xsl:template>

  <xsl:template match="*" mode="carare">
    <xsl:variable name="records" select="descendant-or-self::c:carare"/>
    <xsl:for-each select="($records | self::*[not($records)])[1]">
      <xsl:variable name="asset" select="descendant-or-self::c:heritageAssetIdentification[1]"/>
      <xsl:variable name="resources" select="c:digitalResource"/>
      <!-- Some providers describe only a picture or a report. -->
      <xsl:variable name="main" select="$asset | $resources[1][not($asset)]"/>
      <xsl:apply-templates select="$main/*" mode="carare-element"/>
      <dc:identifier><xsl:value-of select="@id"/></dc:identifier>
      <xsl:for-each select="($main/c:recordInformation/c:source
          | c:collectionInformation/c:source[not($main/c:recordInformation/c:source[text()])])[1]">
        <edm:dataProvider><xsl:value-of select="normalize-space()"/></edm:dataProvider>
      </xsl:for-each>
      <xsl:apply-templates select="c:collectionInformation | c:activity" mode="carare-node"/>
      <xsl:call-template name="s:carare-files">
        <xsl:with-param name="resources" select="$resources"/>
        <xsl:with-param name="asset" select="$asset"/>
      </xsl:call-template>
    </xsl:for-each>
    <!-- One record of OAI-PMH is one item, though its wrapper may hold several assets. -->
    <xsl:for-each select="$records[position() > 1]/c:heritageAssetIdentification">
      <dcterms:relation>
        <edm:PhysicalThing>
          <xsl:apply-templates select="*" mode="carare-element"/>
        </edm:PhysicalThing>
      </dcterms:relation>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="s:carare-files">
    <xsl:param name="resources"/>
    <xsl:param name="asset"/>
    <xsl:variable name="files" select="$resources/c:link[contains(., '://')]"/>
    <!-- Europeana's type and rights are those of what it shows. -->
    <xsl:variable name="shown" select="$files[1]/.. | $resources[1][not($files)]"/>
    <xsl:variable name="pages" select="$resources/c:isShownAt[contains(., '://')]"/>
    <xsl:for-each select="$pages[1]">
      <edm:isShownAt rdf:resource="{.}"/>
      <dc:identifier rdf:resource="{.}"/>
    </xsl:for-each>
    <edm:object rdf:resource="{($shown/c:object[contains(., '://')]
        | $resources[not($shown/c:object[contains(., '://')])]/c:object[contains(., '://')])}"/>
    <edm:type>
      <xsl:call-template name="s:lookup">
        <xsl:with-param name="table"
            select="' text=TEXT image=IMAGE sound=SOUND movie=VIDEO video=VIDEO 3d=3D '"/>
        <xsl:with-param name="key"
            select="$shown/c:type | $asset/c:generalType[not($shown/c:type)]"/>
      </xsl:call-template>
    </edm:type>
    <xsl:variable name="own" select="$shown/c:rights[c:europeanaRights or c:licence]"/>
    <xsl:apply-templates select="$own | $asset/c:rights[not($own)]" mode="carare-statement"/>
    <!-- A licence without a version is no statement, but has to stay in sight. -->
    <xsl:apply-templates select="$own[$asset]/c:europeanaRights" mode="carare-element"/>
    <xsl:for-each select="$resources">
      <xsl:variable name="link" select="c:link[contains(., '://')]"/>
      <xsl:variable name="as">
        <xsl:choose>
          <xsl:when test="not($link)">dcterms:hasFormat</xsl:when>
          <xsl:when test="count(. | $shown) = 1">edm:isShownBy</xsl:when>
          <xsl:otherwise>edm:hasView</xsl:otherwise>
        </xsl:choose>
      </xsl:variable>
      <xsl:element name="{$as}">
        <edm:WebResource>
          <xsl:if test="$link">
            <xsl:attribute name="rdf:about"><xsl:value-of select="$link"/></xsl:attribute>
          </xsl:if>
          <xsl:apply-templates select="*[not(self::c:isRepresentationOf)]" mode="carare-element"/>
          <xsl:apply-templates select="c:rights" mode="carare-statement"/>
          <edm:isShownAt rdf:resource="{c:isShownAt[contains(., '://')]}"/>
          <edm:object rdf:resource="{c:object[contains(., '://')]}"/>
        </edm:WebResource>
      </xsl:element>
    </xsl:for-each>
  </xsl:template>

  <!-- The schema names Creative Commons licences without a version, so those need `licence`. -->
  <xsl:template match="c:rights" mode="carare-statement">
    <xsl:variable name="code"
        select="substring-before(substring-after(c:europeanaRights, '('), ')')"/>
    <xsl:variable name="known">
      <xsl:call-template name="s:lookup">
        <xsl:with-param name="key" select="$code"/>
        <xsl:with-param name="table" select="concat(
            ' pdm=creativecommons.org/publicdomain/mark cc0=creativecommons.org/publicdomain/zero',
            ' noc-nc=rightsstatements.org/vocab/NoC-NC',
            ' noc-oklr=rightsstatements.org/vocab/NoC-OKLR',
            ' inc=rightsstatements.org/vocab/InC inc-edu=rightsstatements.org/vocab/InC-EDU',
            ' inc-eu-ow=rightsstatements.org/vocab/InC-OW-EU',
            ' cne=rightsstatements.org/vocab/CNE ')"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="string($known)"><edm:rights rdf:resource="http://{$known}/1.0/"/></xsl:when>
      <xsl:otherwise>
        <xsl:for-each select="(c:europeanaRights | c:licence)
            [contains(., 'creativecommons.org/') or contains(., 'rightsstatements.org/')][1]">
          <edm:rights><xsl:call-template name="s:code"/></edm:rights>
        </xsl:for-each>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="c:collectionInformation" mode="carare-node">
    <xsl:if test="(c:title | c:id)[normalize-space()]">
      <dcterms:isPartOf>
        <dcmitype:Collection>
          <xsl:apply-templates select="*[not(self::c:coverage)]" mode="carare-element"/>
          <xsl:for-each select="c:coverage//*[self::c:namedLocation or self::c:geopoliticalArea
              or self::c:periodName or self::c:displayDate]">
            <dc:coverage><xsl:call-template name="s:text"/></dc:coverage>
          </xsl:for-each>
        </dcmitype:Collection>
      </dcterms:isPartOf>
    </xsl:if>
  </xsl:template>

  <xsl:template match="c:activity" mode="carare-node">
    <xsl:if test="normalize-space()">
      <edm:wasPresentAt>
        <edm:Event><xsl:apply-templates select="*" mode="carare-element"/></edm:Event>
      </edm:wasPresentAt>
    </xsl:if>
  </xsl:template>

  <!-- The four kinds of thing share most of their elements. Contacts are personal data. -->
  <xsl:template match="*" mode="carare-element"/>

  <xsl:template match="c:characters | c:rights | c:publicationStatement | c:consistsOf | c:craft
      | c:lastJourneyDetails" mode="carare-element">
    <xsl:apply-templates select="*" mode="carare-element"/>
  </xsl:template>

  <xsl:template match="c:recordInformation" mode="carare-element">
    <xsl:apply-templates select="c:id" mode="carare-element"/>
  </xsl:template>

  <xsl:template match="c:id" mode="carare-element">
    <dc:identifier><xsl:call-template name="s:code"/></dc:identifier>
  </xsl:template>

  <xsl:template match="c:appellation" mode="carare-element">
    <xsl:variable name="any-preferred"
        select="../c:appellation/c:name[@preferred = 'true' or @preferred = '1'][text()]"/>
    <xsl:variable name="is-first" select="not(preceding-sibling::c:appellation/c:name[text()])"/>
    <xsl:for-each select="c:name">
      <xsl:choose>
        <xsl:when test="@preferred = 'true' or @preferred = '1'
            or ($is-first and not($any-preferred))">
          <dc:title><xsl:call-template name="s:text"/></dc:title>
        </xsl:when>
        <xsl:otherwise>
          <dcterms:alternative><xsl:call-template name="s:text"/></dcterms:alternative>
        </xsl:otherwise>
      </xsl:choose>
    </xsl:for-each>
    <xsl:apply-templates select="c:id" mode="carare-element"/>
  </xsl:template>

  <xsl:template mode="carare-element" match="c:title | c:description | c:statement | c:note
      | c:source | c:keywords | c:provenance | c:materials | c:format | c:formatDetails | c:extent
      | c:publisher | c:place | c:repositoryLocation | c:copyrightCreditLine | c:accessRights
      | c:reproductionRights | c:licence | c:inscriptions | c:hasGeneralPurpose | c:methods
      | c:hadSpecificPurpose | c:techniques | c:equipment | c:assessments | c:hasPart | c:isPartOf
      | c:dcRelation | c:isReplicaOf | c:isDerivativeOf | c:hasDerivative | c:isSuccessorOf
      | c:nextInSequence | c:isPreviousInSequence | c:placeOfRegistration | c:nationality
      | c:constructionMethod | c:propulsion | c:departure | c:destination | c:cargo | c:mannerOfLoss
      | c:dateOfLoss">
    <xsl:variable name="as" select="substring-before(substring-after(concat(
        ' title=dc:title description=dc:description statement=dc:description note=dc:description',
        ' source=dc:publisher keywords=dc:subject provenance=dcterms:provenance',
        ' materials=dcterms:medium format=dc:format formatDetails=dc:format extent=dcterms:extent',
        ' publisher=dc:publisher place=relators:pup repositoryLocation=relators:rps',
        ' copyrightCreditLine=dc:rights accessRights=dcterms:accessRights licence=dc:rights',
        ' reproductionRights=dc:rights hasPart=dcterms:hasPart isPartOf=dcterms:isPartOf',
        ' dcRelation=dc:relation isReplicaOf=dc:source isDerivativeOf=dc:source',
        ' hasDerivative=dcterms:hasVersion ', local-name(), '=vocab:', local-name(), ' '),
        concat(' ', local-name(), '=')), ' ')"/>
    <xsl:element name="{$as}">
      <xsl:choose>
        <xsl:when test="$as = 'dc:title' or $as = 'dc:description'">
          <xsl:call-template name="s:text"/>
        </xsl:when>
        <xsl:otherwise><xsl:call-template name="s:value"/></xsl:otherwise>
      </xsl:choose>
    </xsl:element>
  </xsl:template>

  <xsl:template match="c:language" mode="carare-element">
    <dc:language><xsl:value-of select="normalize-space(. | @lang[not(../text())])"/></dc:language>
  </xsl:template>

  <xsl:template match="c:generalType | c:type" mode="carare-element">
    <dc:type xml:lang="en"><xsl:value-of select="normalize-space()"/></dc:type>
  </xsl:template>

  <xsl:template match="c:europeanaRights" mode="carare-element">
    <dc:rights><xsl:call-template name="s:code"/></dc:rights>
  </xsl:template>

  <xsl:template match="c:heritageAssetType | c:eventType" mode="carare-element">
    <xsl:call-template name="s:entity">
      <xsl:with-param name="element" select="'type'"/>
      <xsl:with-param name="label"
          select="normalize-space(self::*[normalize-space()] | @term[not(normalize-space(..))])"/>
      <xsl:with-param name="iri" select="@termUID[contains(., '://')]"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="c:created" mode="carare-element">
    <xsl:call-template name="s:date">
      <xsl:with-param name="as" select="'dcterms:created'"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="c:publicationStatement/c:date" mode="carare-element">
    <xsl:call-template name="s:date"/>
  </xsl:template>

  <xsl:template match="c:dimensions" mode="carare-element">
    <xsl:if test="c:value[normalize-space()]">
      <dcterms:extent>
        <xsl:call-template name="s:join">
          <xsl:with-param name="parts" select="c:extent | c:measurementType | c:value"/>
        </xsl:call-template>
        <xsl:value-of select="concat(' ', normalize-space(c:units))"/>
      </dcterms:extent>
    </xsl:if>
  </xsl:template>

  <xsl:template match="c:designations | c:conditions" mode="carare-element">
    <xsl:element name="vocab:{substring(local-name(), 1, string-length(local-name()) - 1)}">
      <xsl:call-template name="s:join">
        <xsl:with-param name="parts" select="*[not(self::c:wasPresentAt)]"/>
        <xsl:with-param name="by" select="', '"/>
      </xsl:call-template>
    </xsl:element>
  </xsl:template>

  <xsl:template match="c:references" mode="carare-element">
    <dcterms:isReferencedBy>
      <xsl:call-template name="s:join">
        <xsl:with-param name="parts" select="c:appellation/c:name[1] | c:actors/c:name[1]
            | c:publicationStatement/* | c:note"/>
        <xsl:with-param name="by" select="'. '"/>
      </xsl:call-template>
    </dcterms:isReferencedBy>
    <xsl:for-each select="c:link">
      <dcterms:isReferencedBy><xsl:call-template name="s:code"/></dcterms:isReferencedBy>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="c:actors | c:temporal | c:spatial" mode="carare-element">
    <xsl:apply-templates select="." mode="carare-entity"/>
  </xsl:template>
</xsl:stylesheet>
