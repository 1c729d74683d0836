<?xml version="1.0" encoding="UTF-8"?>
<!-- MODS 3. Each top-level element has a template in the mode "mods-element". -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:xlink="http://www.w3.org/1999/xlink"
    xmlns:mods="http://www.loc.gov/mods/v3"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s xlink mods">

  <xsl:import href="common.xsl"/>
  <xsl:import href="isbd.xsl"/>
  <xsl:import href="mods-labels.xsl"/>

  <s:reads namespace="http://www.loc.gov/mods/v3"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="mods"/>
  </xsl:template>

  <xsl:template match="*" mode="mods">
    <xsl:for-each select="descendant-or-self::mods:mods[1]">
      <xsl:apply-templates select="mods:titleInfo" mode="mods-element">
        <xsl:sort select="not(@usage = 'primary')"/>
      </xsl:apply-templates>
      <xsl:apply-templates select="mods:name" mode="mods-element">
        <xsl:with-param name="creator-marked" select="mods:name/@usage = 'primary'
            or mods:name/mods:role/*[contains(' creator author aut cre ',
              concat(' ', translate(normalize-space(), 'CA.', 'ca'), ' '))]"/>
      </xsl:apply-templates>
      <xsl:call-template name="s:mods-date"/>
      <xsl:apply-templates select="mods:abstract" mode="mods-element"/>
      <xsl:apply-templates mode="mods-element"
          select="*[not(self::mods:titleInfo or self::mods:name or self::mods:abstract)]"/>
      <xsl:call-template name="s:mods-links"/>
      <edm:type>
        <xsl:call-template name="s:lookup">
          <xsl:with-param name="key" select="mods:typeOfResource"/>
          <xsl:with-param name="table" select="concat(' text=TEXT notated_music=TEXT',
              ' still_image=IMAGE cartographic=IMAGE moving_image=VIDEO sound_recording=SOUND',
              ' sound_recording-musical=SOUND sound_recording-nonmusical=SOUND audio=SOUND ')"/>
        </xsl:call-template>
      </edm:type>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="*" mode="mods-element"/>

  <xsl:template match="mods:titleInfo" mode="mods-element">
    <xsl:variable name="title"><xsl:apply-templates select="." mode="mods-label"/></xsl:variable>
    <xsl:variable name="main"
        select="not(@type) or @usage = 'primary' or not(preceding-sibling::mods:titleInfo
        or ../mods:titleInfo[not(@type) or @usage = 'primary'])"/>
    <xsl:for-each select="(. | mods:title[1])[last()]">
      <xsl:element name="{substring('dc:title', 1 div $main)}{
          substring('dcterms:alternative', 1 div not($main))}">
        <xsl:call-template name="s:text">
          <xsl:with-param name="text" select="$title"/>
        </xsl:call-template>
      </xsl:element>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="s:mods-iri">
    <xsl:variable name="id" select="(@valueURI | @xlink:href | mods:nameIdentifier
        | mods:namePart/@valueURI)[normalize-space()][1]"/>
    <xsl:call-template name="s:iri">
      <xsl:with-param name="id" select="$id"/>
      <xsl:with-param name="scheme" select="$id/@type"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="mods:name" mode="mods-element">
    <xsl:param name="creator-marked"/>
    <xsl:variable name="name"><xsl:apply-templates select="." mode="mods-label"/></xsl:variable>
    <xsl:variable name="terms"
        select="mods:role/mods:roleTerm | mods:role/mods:text | mods:role[not(*)]"/>
    <xsl:variable name="codes">
      <xsl:call-template name="s:roles">
        <xsl:with-param name="roles" select="$terms/@valueURI[contains(., '/relators/')]
            | $terms[@type = 'code'
            or not(../*/@type = 'code' or contains(@valueURI, '/relators/'))]"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:call-template name="s:entity">
      <xsl:with-param name="element">
        <xsl:choose>
          <xsl:when test="@usage = 'primary'">creator</xsl:when>
          <xsl:when test="string($codes)">
            <xsl:call-template name="s:element-for">
              <xsl:with-param name="codes" select="$codes"/>
            </xsl:call-template>
          </xsl:when>
          <!-- Without a role, a name is a creator unless another is marked as one. -->
          <xsl:when test="$creator-marked">contributor</xsl:when>
          <xsl:otherwise>creator</xsl:otherwise>
        </xsl:choose>
      </xsl:with-param>
      <xsl:with-param name="class" select="'edm:Agent'"/>
      <xsl:with-param name="label" select="string($name)"/>
      <xsl:with-param name="iri"><xsl:call-template name="s:mods-iri"/></xsl:with-param>
    </xsl:call-template>
    <xsl:call-template name="s:relators">
      <xsl:with-param name="name" select="$name"/>
      <xsl:with-param name="codes" select="$codes"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="mods:subject" mode="mods-element">
    <xsl:variable name="parts"
        select="*[not(self::mods:cartographics or self::mods:geographicCode)][normalize-space()]"/>
    <xsl:variable name="places"
        select="$parts[self::mods:geographic or self::mods:hierarchicalGeographic]"/>
    <xsl:variable name="own" select="(@valueURI | @xlink:href)[normalize-space()]"/>
    <xsl:variable name="point"
        select="translate(normalize-space(mods:cartographics/mods:coordinates), ',;', '  ')"/>
    <xsl:choose>
      <xsl:when test="count($parts) = count($places | mods:temporal[normalize-space()])"/>
      <!-- Several topics outside a thesaurus are keywords, not one heading. -->
      <xsl:when test="not($parts[2]) or not(@authority or $own or $parts[not(self::mods:topic)])">
        <xsl:apply-templates select="$parts" mode="mods-subject">
          <xsl:with-param name="iri" select="$own"/>
        </xsl:apply-templates>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="s:entity">
          <xsl:with-param name="element" select="'subject'"/>
          <xsl:with-param name="iri" select="$own"/>
          <xsl:with-param name="label">
            <xsl:for-each select="$parts">
              <xsl:if test="position() > 1"> -- </xsl:if>
              <xsl:apply-templates select="." mode="mods-label"/>
            </xsl:for-each>
          </xsl:with-param>
        </xsl:call-template>
        <xsl:apply-templates mode="mods-subject"
            select="$parts[@valueURI and not(self::mods:geographic or self::mods:temporal)]"/>
      </xsl:otherwise>
    </xsl:choose>
    <xsl:if test="not(*)"><dc:subject><xsl:call-template name="s:value"/></dc:subject></xsl:if>
    <xsl:for-each select="$places | mods:cartographics[$point and not($places)][1]">
      <xsl:call-template name="s:place">
        <xsl:with-param name="label">
          <xsl:apply-templates select="self::*[$places]" mode="mods-label"/>
        </xsl:with-param>
        <xsl:with-param name="iri" select="(@valueURI | $own[not($parts[2])])[last()]"/>
        <xsl:with-param name="lat"
            select="substring-before(substring($point, 1 div not($places[2])), ' ')"/>
        <xsl:with-param name="long" select="substring-after($point, ' ')"/>
      </xsl:call-template>
    </xsl:for-each>
    <xsl:for-each select="mods:temporal[not(@point = 'end' and ../mods:temporal/@point = 'start')]">
      <dcterms:temporal><xsl:call-template name="s:mods-span"/></dcterms:temporal>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="*" mode="mods-subject">
    <xsl:param name="iri"/>
    <xsl:call-template name="s:entity">
      <xsl:with-param name="element" select="'subject'"/>
      <xsl:with-param name="class"
          select="concat(substring('edm:Agent', 1 div boolean(self::mods:name)),
          substring('skos:Concept', 1 div not(self::mods:name)))"/>
      <xsl:with-param name="label">
        <xsl:apply-templates select="." mode="mods-label"/>
      </xsl:with-param>
      <xsl:with-param name="iri">
        <xsl:value-of select="$iri"/>
        <xsl:if test="not($iri)"><xsl:call-template name="s:mods-iri"/></xsl:if>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="mods:typeOfResource | mods:genre" mode="mods-element">
    <xsl:call-template name="s:entity">
      <xsl:with-param name="element" select="'type'"/>
      <xsl:with-param name="label"><xsl:call-template name="s:trim"/></xsl:with-param>
      <xsl:with-param name="iri" select="@valueURI"/>
    </xsl:call-template>
  </xsl:template>

  <!-- Who digitised a book did not publish it. -->
  <xsl:template match="mods:originInfo" mode="mods-element">
    <xsl:if test="not(starts-with(@eventType, 'digiti')
        or contains(mods:edition, '[Electronic ed'))">
      <xsl:for-each select="mods:publisher | mods:agent/mods:namePart">
        <xsl:call-template name="s:entity">
          <xsl:with-param name="element" select="'publisher'"/>
          <xsl:with-param name="class" select="'edm:Agent'"/>
          <xsl:with-param name="label"><xsl:call-template name="s:trim-part"/></xsl:with-param>
          <xsl:with-param name="iri" select="@valueURI | ../self::mods:agent/@valueURI"/>
        </xsl:call-template>
      </xsl:for-each>
      <xsl:for-each select="mods:place/mods:placeTerm[not(@type = 'code')]">
        <relators:pup><xsl:call-template name="s:trim-part"/></relators:pup>
      </xsl:for-each>
      <bibo:edition>
        <xsl:call-template name="s:trim">
          <xsl:with-param name="text" select="mods:edition"/>
        </xsl:call-template>
      </bibo:edition>
      <dcterms:accrualPeriodicity>
        <xsl:value-of select="mods:frequency"/>
      </dcterms:accrualPeriodicity>
      <xsl:for-each select="*[not(@point = 'end' and ../*/@point = 'start')]">
        <xsl:variable name="term"
            select="substring-before(substring-after(concat(' dateIssued=issued',
            ' dateCreated=created copyrightDate=dateCopyrighted dateModified=modified',
            ' dateValid=valid '),
            concat(' ', local-name(), '=')), ' ')"/>
        <xsl:if test="$term
            and (@encoding or not(../*[name() = name(current())][normalize-space()]/@encoding))">
          <xsl:element name="dcterms:{$term}"><xsl:call-template name="s:mods-span"/></xsl:element>
        </xsl:if>
      </xsl:for-each>
    </xsl:if>
  </xsl:template>

  <!-- dc:date: the key date, else of issue, creation or anything else; a coded one first. -->
  <xsl:template name="s:mods-date">
    <xsl:for-each select="(mods:originInfo/*[contains(translate(local-name(), 'D', 'd'), 'date')]
        | mods:relatedItem[@type = 'host']/mods:part/mods:date | mods:part/mods:date)
        [normalize-space()][not(@point = 'end' and ../*/@point = 'start')]">
      <xsl:sort select="starts-with(../@eventType, 'digiti')
          or contains(../mods:edition, '[Electronic ed')
          or self::mods:dateCaptured"/>
      <xsl:sort select="not(@keyDate = 'yes')"/>
      <xsl:sort select="not(self::mods:dateIssued)"/>
      <xsl:sort select="not(self::mods:dateCreated)"/>
      <xsl:sort select="not(@encoding)"/>
      <xsl:if test="position() = 1">
        <dc:date><xsl:call-template name="s:mods-span"/></dc:date>
      </xsl:if>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="mods:language" mode="mods-element">
    <xsl:for-each
        select="mods:languageTerm[@type = 'code' or not(../*/@type = 'code')] | self::*[not(*)]">
      <dc:language><xsl:call-template name="s:code"/></dc:language>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="mods:physicalDescription" mode="mods-element">
    <xsl:for-each select="mods:extent">
      <dcterms:extent>
        <xsl:value-of select="normalize-space(concat(., ' ', @unit))"/>
      </dcterms:extent>
    </xsl:for-each>
    <xsl:for-each select="mods:form">
      <xsl:call-template name="s:entity">
        <xsl:with-param name="element" select="'format'"/>
        <xsl:with-param name="iri" select="@valueURI"/>
      </xsl:call-template>
    </xsl:for-each>
    <xsl:for-each select="mods:internetMediaType">
      <dc:format><xsl:value-of select="."/></dc:format>
    </xsl:for-each>
    <xsl:apply-templates select="mods:note" mode="mods-element"/>
  </xsl:template>

  <xsl:template match="mods:abstract" mode="mods-element">
    <dc:description><xsl:call-template name="s:value"/></dc:description>
  </xsl:template>

  <xsl:template match="mods:note" mode="mods-element">
    <xsl:variable name="type"
        select="translate(concat(@type, ' ', @displayLabel), $s:upper, $s:lower)"/>
    <xsl:choose>
      <!-- For staff; and DSpace's log of depositors, with their e-mail addresses. -->
      <xsl:when test="contains($type, 'admin') or contains($type, 'private')
          or contains($type, 'internal')
          or (contains($type, 'provenance') and (contains(., '@') or contains(., 'bitstreams:')))"/>
      <xsl:when test="contains($type, 'ownership') or contains($type, 'provenance')">
        <dcterms:provenance><xsl:call-template name="s:text"/></dcterms:provenance>
      </xsl:when>
      <xsl:when test="contains($type, 'preferred citation')">
        <dcterms:bibliographicCitation>
          <xsl:call-template name="s:text"/>
        </dcterms:bibliographicCitation>
      </xsl:when>
      <xsl:when test="starts-with($type, 'statement of resp')">
        <skos:note><xsl:call-template name="s:value"/></skos:note>
      </xsl:when>
      <xsl:otherwise>
        <dc:description><xsl:call-template name="s:value"/></dc:description>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="mods:tableOfContents" mode="mods-element">
    <dcterms:tableOfContents><xsl:call-template name="s:value"/></dcterms:tableOfContents>
  </xsl:template>

  <xsl:template match="mods:targetAudience" mode="mods-element">
    <dcterms:audience><xsl:call-template name="s:value"/></dcterms:audience>
  </xsl:template>

  <xsl:template match="mods:classification" mode="mods-element">
    <xsl:variable name="known" select="@authority[. = 'ddc' or . = 'lcc' or . = 'udc']"/>
    <xsl:element name="vocab:{$known}{substring('classification', 1 div not($known))}">
      <xsl:call-template name="s:code"/>
    </xsl:element>
  </xsl:template>

  <xsl:template match="mods:identifier" mode="mods-element">
    <xsl:variable name="type" select="translate(@type, $s:upper, $s:lower)"/>
    <xsl:if test="not(@invalid = 'yes')">
      <xsl:call-template name="s:identifier">
        <xsl:with-param name="scheme" select="$type"/>
      </xsl:call-template>
      <xsl:if test="$type = 'isbn' or $type = 'issn' or $type = 'lccn'">
        <xsl:element name="bibo:{$type}"><xsl:value-of select="."/></xsl:element>
      </xsl:if>
    </xsl:if>
  </xsl:template>

  <xsl:template match="mods:accessCondition" mode="mods-element">
    <xsl:variable name="access" select="starts-with(translate(@type, 'R', 'r'), 'restriction')"/>
    <xsl:variable name="as" select="concat(substring('dcterms:accessRights', 1 div $access),
        substring('dc:rights', 1 div not($access)))"/>
    <xsl:element name="{$as}"><xsl:call-template name="s:value"/></xsl:element>
    <xsl:for-each select="(@xlink:href | @valueURI)[. != normalize-space(..)]">
      <xsl:element name="{$as}"><xsl:call-template name="s:code"/></xsl:element>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="mods:relatedItem" mode="mods-element">
    <xsl:variable name="known"
        select="substring-before(substring-after(concat(' host=dcterms:isPartOf',
        ' series=dcterms:isPartOf constituent=dcterms:hasPart preceding=dcterms:replaces',
        ' succeeding=dcterms:isReplacedBy original=dc:source otherVersion=dcterms:hasVersion',
        ' otherFormat=dcterms:hasFormat isReferencedBy=dcterms:isReferencedBy',
        ' references=dcterms:references '), concat(' ', @type, '=')), ' ')"/>
    <xsl:variable name="as" select="concat($known, substring('dc:relation', 1 div not($known)))"/>
    <xsl:variable name="title">
      <xsl:apply-templates select="mods:titleInfo[1]" mode="mods-label"/>
    </xsl:variable>
    <xsl:element name="{$as}"><xsl:value-of select="$title"/></xsl:element>
    <xsl:for-each select="(@xlink:href | mods:location/mods:url | mods:identifier[contains(., '://')
        or not(string($title))] | self::*[not(*)])[normalize-space()][1]">
      <xsl:element name="{$as}"><xsl:call-template name="s:code"/></xsl:element>
    </xsl:for-each>
    <xsl:apply-templates select="self::*[@type = 'host']/mods:part" mode="mods-element"/>
  </xsl:template>

  <xsl:template match="mods:part" mode="mods-element">
    <bibo:volume><xsl:value-of select="mods:detail[@type = 'volume']/mods:number"/></bibo:volume>
    <bibo:issue><xsl:value-of select="mods:detail[@type = 'issue']/mods:number"/></bibo:issue>
    <bibo:pageStart><xsl:value-of select="mods:extent/mods:start"/></bibo:pageStart>
    <bibo:pageEnd><xsl:value-of select="mods:extent/mods:end"/></bibo:pageEnd>
  </xsl:template>

  <xsl:template match="mods:location" mode="mods-element">
    <xsl:for-each select="mods:physicalLocation">
      <relators:rps><xsl:call-template name="s:value"/></relators:rps>
    </xsl:for-each>
    <xsl:for-each select=".//mods:shelfLocator">
      <vocab:shelfMark><xsl:value-of select="normalize-space()"/></vocab:shelfMark>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="s:mods-links">
    <xsl:variable name="urls" select="mods:location/mods:url[normalize-space()]"/>
    <xsl:variable name="plain" select="$urls[not(@access or starts-with(@usage, 'primary'))]"/>
    <xsl:variable name="pages" select="$urls[@access = 'object in context'
        or (not(@access) and starts-with(@usage, 'primary'))]"/>
    <!-- A labelled link is to something beside the item, if another is not. -->
    <xsl:variable name="beside"
        select="$plain[@displayLabel][$pages or $plain[not(@displayLabel)]]"/>
    <xsl:call-template name="s:links">
      <xsl:with-param name="pages" select="$pages"/>
      <xsl:with-param name="files" select="$urls[@access = 'raw object']"/>
      <xsl:with-param name="thumbnails" select="$urls[@access = 'preview']"/>
      <xsl:with-param name="unsorted" select="$plain[not($pages or . = $beside)]"/>
    </xsl:call-template>
    <xsl:for-each select="$plain[$pages] | $beside">
      <rdfs:seeAlso><xsl:call-template name="s:code"/></rdfs:seeAlso>
    </xsl:for-each>
    <xsl:if test="not($pages or $plain)">
      <edm:isShownAt
          rdf:resource="{mods:identifier[not(@invalid)][starts-with(normalize-space(), 'http')]
          [@type = 'uri' or @type = 'url' or @type = 'hdl' or @type = 'purl' or @type = 'doi']}"/>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
