<?xml version="1.0" encoding="UTF-8"?>
<!--
  DataCite, kernels 2 to 4, bare or in its oai_datacite wrapper, and the OpenAIRE profile of it.

  The namespace changes with the version, so elements are matched by their local names.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:schema="http://schema.org/"
    exclude-result-prefixes="s">

  <xsl:import href="dublin-core.xsl"/>

  <s:reads namespace="*" when="starts-with(namespace-uri(), 'http://datacite.org/schema/kernel-')
      or starts-with(namespace-uri(), 'http://schema.datacite.org/oai/')
      or starts-with(namespace-uri(), 'http://namespace.openaire.eu/schema/oaire')
      or (local-name() = 'resource' and *[local-name() = 'publicationYear'])"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="datacite"/>
  </xsl:template>

  <xsl:template match="*" mode="datacite">
    <xsl:for-each select="descendant-or-self::*[local-name() = 'resource'][1]">
      <!-- Repeatable elements stand in a wrapper: titles/title, rightsList/rights. -->
      <xsl:variable name="fields"
          select="*[not(*)] | *[not(self::dc:* or self::dcterms:*)]/* | dc:* | dcterms:*"/>
      <xsl:variable name="issued" select="$fields[@dateType = 'Issued'][normalize-space()]"/>
      <xsl:variable name="year" select="normalize-space(*[local-name() = 'publicationYear'])"/>
      <xsl:apply-templates select="$fields" mode="datacite-element"/>
      <dc:date>
        <xsl:choose>
          <xsl:when test="$issued[starts-with(normalize-space(), $year)]">
            <xsl:value-of select="$issued[starts-with(normalize-space(), $year)]"/>
          </xsl:when>
          <xsl:when test="$year"><xsl:value-of select="$year"/></xsl:when>
          <xsl:otherwise><xsl:value-of select="$fields[@dateType]"/></xsl:otherwise>
        </xsl:choose>
      </dc:date>
      <xsl:if test="not($issued)">
        <dcterms:issued><xsl:value-of select="$year"/></dcterms:issued>
      </xsl:if>
      <xsl:variable name="page">
        <xsl:call-template name="s:iri">
          <xsl:with-param name="id" select="*[local-name() = 'identifier']"/>
          <xsl:with-param name="scheme" select="*[local-name() = 'identifier']/@identifierType"/>
        </xsl:call-template>
      </xsl:variable>
      <edm:isShownAt rdf:resource="{$page}"/>
      <xsl:for-each select="$fields[local-name() = 'file'][contains(., '://')]">
        <xsl:sort select="not(@objectType = 'fulltext')"/>
        <xsl:choose>
          <xsl:when test="position() = 1"><edm:isShownBy rdf:resource="{.}"/></xsl:when>
          <xsl:otherwise><edm:hasView rdf:resource="{.}"/></xsl:otherwise>
        </xsl:choose>
      </xsl:for-each>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="dc:* | dcterms:*" mode="datacite-element">
    <xsl:apply-templates select="." mode="dc"/>
  </xsl:template>

  <xsl:template match="*" mode="datacite-element">
    <xsl:variable name="name" select="local-name()"/>
    <xsl:variable name="plain" select="substring-before(substring-after(concat(
        ' language=dc:language format=dc:format size=dcterms:extent version=schema:version',
        ' citationTitle=dcterms:isPartOf citationVolume=bibo:volume citationIssue=bibo:issue',
        ' citationStartPage=bibo:pageStart citationEndPage=bibo:pageEnd',
        ' citationEdition=bibo:edition '),
        concat(' ', $name, '=')), ' ')"/>
    <xsl:choose>
      <xsl:when test="$plain">
        <xsl:element name="{$plain}"><xsl:call-template name="s:code"/></xsl:element>
      </xsl:when>
      <xsl:when test="$name = 'title'"><xsl:call-template name="s:datacite-title"/></xsl:when>
      <xsl:when test="$name = 'creator' or $name = 'contributor'">
        <xsl:call-template name="s:datacite-agent"/>
      </xsl:when>
      <xsl:when test="$name = 'publisher'">
        <xsl:call-template name="s:entity">
          <xsl:with-param name="element" select="'publisher'"/>
          <xsl:with-param name="class" select="'edm:Agent'"/>
          <xsl:with-param name="iri" select="@publisherIdentifier"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$name = 'subject'">
        <xsl:call-template name="s:entity">
          <xsl:with-param name="element" select="'subject'"/>
          <xsl:with-param name="iri" select="@valueURI"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$name = 'description'">
        <xsl:variable name="words"><xsl:apply-templates mode="words"/></xsl:variable>
        <xsl:variable name="contents" select="@descriptionType = 'TableOfContents'"/>
        <xsl:element name="{substring('dcterms:tableOfContents', 1 div $contents)}{
            substring('dc:description', 1 div not($contents))}">
          <xsl:call-template name="s:value">
            <xsl:with-param name="text" select="normalize-space($words)"/>
          </xsl:call-template>
        </xsl:element>
      </xsl:when>
      <xsl:when test="$name = 'identifier' or $name = 'alternateIdentifier'">
        <xsl:call-template name="s:identifier">
          <xsl:with-param name="scheme" select="@identifierType | @alternateIdentifierType"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$name = 'date'"><xsl:call-template name="s:datacite-date"/></xsl:when>
      <xsl:when test="$name = 'resourceType'"><xsl:call-template name="s:datacite-type"/></xsl:when>
      <xsl:when test="$name = 'rights' or $name = 'licenseCondition'">
        <xsl:for-each select="(@rightsURI | @uri)[. != normalize-space(..)]">
          <dc:rights><xsl:call-template name="s:code"/></dc:rights>
        </xsl:for-each>
        <dc:rights><xsl:call-template name="s:value"/></dc:rights>
      </xsl:when>
      <xsl:when test="$name = 'relatedIdentifier' or $name = 'relatedItem'">
        <xsl:call-template name="s:datacite-relation"/>
      </xsl:when>
      <xsl:when test="$name = 'geoLocation'"><xsl:call-template name="s:datacite-place"/></xsl:when>
      <xsl:when test="$name = 'fundingReference'">
        <relators:fnd>
          <xsl:value-of select="normalize-space(*[local-name() = 'funderName'])"/>
        </relators:fnd>
        <schema:funding>
          <xsl:call-template name="s:join">
            <xsl:with-param name="parts" select="*[starts-with(local-name(), 'award')]"/>
            <xsl:with-param name="by" select="': '"/>
          </xsl:call-template>
        </schema:funding>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- A subtitle joins the first title in its language. -->
  <xsl:template name="s:datacite-title">
    <xsl:variable name="language" select="string(@xml:lang)"/>
    <xsl:variable name="alike" select="../*[string(@xml:lang) = $language][normalize-space()]"/>
    <xsl:variable name="first" select="$alike[not(@titleType)][1]"/>
    <xsl:choose>
      <xsl:when test="@titleType = 'Subtitle' and $first"/>
      <xsl:when test="not(@titleType) or not(../*[not(@titleType)] or preceding-sibling::*)">
        <dc:title>
          <xsl:call-template name="s:text">
            <xsl:with-param name="text">
              <xsl:value-of select="normalize-space()"/>
              <xsl:for-each select="$alike[@titleType = 'Subtitle']
                  [$first and count($first | current()) = 1]">
                <xsl:value-of select="concat(' : ', normalize-space())"/>
              </xsl:for-each>
            </xsl:with-param>
          </xsl:call-template>
        </dc:title>
      </xsl:when>
      <xsl:otherwise>
        <dcterms:alternative><xsl:call-template name="s:text"/></dcterms:alternative>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="s:datacite-agent">
    <xsl:variable name="element" select="local-name()"/>
    <xsl:variable name="whole"
        select="*[local-name() = concat($element, 'Name')][normalize-space()]"/>
    <xsl:variable name="name">
      <xsl:value-of select="normalize-space($whole | self::*[not(*)])"/>
      <xsl:for-each
          select="*[not($whole)][local-name() = 'familyName' or local-name() = 'givenName']">
        <xsl:sort select="local-name()"/>
        <xsl:value-of select="concat(substring(', ', 1 div (position() > 1)), normalize-space())"/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:variable name="id" select="*[local-name() = 'nameIdentifier'][normalize-space()][1]"/>
    <xsl:variable name="affiliations" select="*[local-name() = 'affiliation']"/>
    <xsl:for-each select="(. | $whole)[last()]">
      <xsl:call-template name="s:entity">
        <xsl:with-param name="element" select="$element"/>
        <xsl:with-param name="class" select="'edm:Agent'"/>
        <xsl:with-param name="label" select="string($name)"/>
        <xsl:with-param name="iri">
          <xsl:call-template name="s:iri">
            <xsl:with-param name="id" select="$id"/>
            <xsl:with-param name="scheme" select="$id/@nameIdentifierScheme"/>
          </xsl:call-template>
        </xsl:with-param>
        <xsl:with-param name="details">
          <xsl:for-each select="$affiliations">
            <schema:affiliation><xsl:value-of select="normalize-space()"/></schema:affiliation>
          </xsl:for-each>
        </xsl:with-param>
      </xsl:call-template>
    </xsl:for-each>
    <xsl:variable name="code"
        select="substring-before(substring-after(concat(' Editor=edt Supervisor=ths',
        ' Translator=trl Producer=pro Distributor=dst Sponsor=spn Funder=fnd RightsHolder=cph',
        ' HostingInstitution=his DataCurator=cur DataCollector=col Researcher=res',
        ' ProjectLeader=pdr '),
        concat(' ', @contributorType, '=')), ' ')"/>
    <xsl:if test="$code">
      <xsl:element name="relators:{$code}"><xsl:value-of select="$name"/></xsl:element>
    </xsl:if>
  </xsl:template>

  <xsl:template name="s:datacite-date">
    <xsl:variable name="term" select="substring-before(substring-after(concat(' Issued=issued',
        ' Created=created Updated=modified Available=available Accepted=dateAccepted',
        ' Submitted=dateSubmitted Copyrighted=dateCopyrighted Valid=valid Collected=temporal',
        ' Coverage=temporal StartDate=temporal EndDate=temporal '), concat(' ', @dateType, '=')),
        ' ')"/>
    <xsl:element name="dcterms:{$term}{substring('date', 1 div not($term))}">
      <xsl:value-of select="."/>
    </xsl:element>
  </xsl:template>

  <xsl:template name="s:datacite-type">
    <dc:type><xsl:value-of select="@resourceTypeGeneral[. != normalize-space(..)]"/></dc:type>
    <xsl:call-template name="s:entity">
      <xsl:with-param name="element" select="'type'"/>
      <xsl:with-param name="iri" select="@uri"/>
    </xsl:call-template>
    <edm:type>
      <xsl:call-template name="s:lookup">
        <xsl:with-param name="key" select="@resourceTypeGeneral"/>
        <xsl:with-param name="table" select="concat(' text=TEXT book=TEXT bookchapter=TEXT',
            ' conferencepaper=TEXT conferenceproceeding=TEXT datapaper=TEXT dissertation=TEXT',
            ' journal=TEXT journalarticle=TEXT preprint=TEXT report=TEXT standard=TEXT',
            ' literature=TEXT image=IMAGE sound=SOUND audiovisual=VIDEO film=VIDEO ')"/>
      </xsl:call-template>
    </edm:type>
  </xsl:template>

  <xsl:template name="s:datacite-relation">
    <xsl:variable name="term" select="substring-before(substring-after(concat(' IsPartOf=isPartOf',
        ' IsPublishedIn=isPartOf HasPart=hasPart IsVersionOf=isVersionOf HasVersion=hasVersion',
        ' IsNewVersionOf=replaces Obsoletes=replaces IsPreviousVersionOf=isReplacedBy',
        ' IsObsoletedBy=isReplacedBy Cites=references References=references',
        ' IsCitedBy=isReferencedBy',
        ' IsReferencedBy=isReferencedBy Requires=requires IsRequiredBy=isRequiredBy',
        ' IsVariantFormOf=isFormatOf IsOriginalFormOf=hasFormat IsDerivedFrom=source '),
        concat(' ', @relationType, '=')), ' ')"/>
    <xsl:variable name="as" select="concat(substring('dcterms:', 1 div boolean($term)), $term,
        substring('dc:relation', 1 div not($term)))"/>
    <xsl:variable name="id" select="self::*[not(*)] | *[local-name() = 'relatedItemIdentifier']"/>
    <xsl:element name="{$as}">
      <xsl:value-of select="normalize-space(*[local-name() = 'titles']/*)"/>
    </xsl:element>
    <xsl:call-template name="s:identifier">
      <xsl:with-param name="as" select="$as"/>
      <xsl:with-param name="id" select="$id"/>
      <xsl:with-param name="scheme"
          select="$id/@relatedIdentifierType | $id/@relatedItemIdentifierType"/>
    </xsl:call-template>
  </xsl:template>

  <!-- Kernel 3 writes "lat long" and "south west north east"; kernel 4 has elements. -->
  <xsl:template name="s:datacite-place">
    <xsl:variable name="point" select="*[local-name() = 'geoLocationPoint'][1]"/>
    <xsl:variable name="pair" select="normalize-space(translate($point[not(*)], ',', ' '))"/>
    <xsl:variable name="name" select="*[local-name() = 'geoLocationPlace']"/>
    <xsl:for-each select="(. | $name[1])[last()]">
      <xsl:call-template name="s:place">
        <xsl:with-param name="label" select="normalize-space($name)"/>
        <xsl:with-param name="lat"
            select="concat($point/*[local-name() = 'pointLatitude'],
            substring-before($pair, ' '))"/>
        <xsl:with-param name="long"
            select="concat($point/*[local-name() = 'pointLongitude'],
            substring-after($pair, ' '))"/>
      </xsl:call-template>
    </xsl:for-each>
    <xsl:for-each select="*[local-name() = 'geoLocationBox']">
      <xsl:variable name="four" select="normalize-space(self::*[not(*)])"/>
      <xsl:variable name="three" select="substring-after($four, ' ')"/>
      <xsl:variable name="two" select="substring-after($three, ' ')"/>
      <xsl:call-template name="s:box">
        <xsl:with-param name="south"
            select="concat(*[starts-with(local-name(), 'south')], substring-before($four, ' '))"/>
        <xsl:with-param name="west"
            select="concat(*[starts-with(local-name(), 'west')], substring-before($three, ' '))"/>
        <xsl:with-param name="north"
            select="concat(*[starts-with(local-name(), 'north')], substring-before($two, ' '))"/>
        <xsl:with-param name="east"
            select="concat(*[starts-with(local-name(), 'east')], substring-after($two, ' '))"/>
      </xsl:call-template>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
