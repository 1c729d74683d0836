<?xml version="1.0" encoding="UTF-8"?>
<!--
  Any format without a stylesheet of its own.

  Each value becomes a property of this site, named after its element and the one above it, such as
  vocab:rights.description. Dublin Core elements stay themselves, and missing ones are
  filled from elements with telling names.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:exsl="http://exslt.org/common"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s exsl">

  <xsl:import href="qdc.xsl"/>

  <!-- Names are compared in lower case, without "_" and "-". -->
  <xsl:variable name="s:spelling" select="concat($s:upper, '_-')"/>
  <xsl:variable name="s:name-characters" select="concat($s:upper, $s:lower, '0123456789_-.')"/>
  <!-- Elements that only hold the value of the one above. -->
  <xsl:variable name="s:holders"
      select="' string langstring value p para datetime characterstring '"/>
  <xsl:variable name="s:private" select="concat(
      ' email emailaddress mail electronicmailaddress mbox phone telephone telephonenumber voice',
      ' fax faxnumber facsimile address contactaddress ')"/>
  <xsl:variable name="s:authors" select="' author authors creator creators contrib '"/>
  <!-- Sections about the record, or about something else than the item. -->
  <xsl:variable name="s:asides" select="concat(
      ' header eadheader control metametadata metadatainfo recordinfo didlinfo admin docdscr',
      ' relation relations relateditem relatedurl relatedmaterial reference references reflist',
      ' bibliography annotation classification dsc project resourceproxy contact contactperson',
      ' journalmeta documentation documentations resourcedocumentationinfo back body ')"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="generic"/>
  </xsl:template>

  <xsl:template match="*" mode="generic">
    <xsl:variable name="found">
      <xsl:apply-templates select="." mode="generic-element">
        <xsl:with-param name="top" select="true()"/>
      </xsl:apply-templates>
    </xsl:variable>
    <xsl:variable name="values"
        select="exsl:node-set($found)/*[normalize-space() or @rdf:resource != '']"/>
    <xsl:variable name="given" select="$values[not(self::s:value)]"/>
    <xsl:variable name="dates">
      <xsl:call-template name="s:plain-date">
        <xsl:with-param name="among" select="$given"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:copy-of select="$given | exsl:node-set($dates)/*"/>
    <xsl:for-each select="exsl:node-set($s:telling-names)/*">
      <xsl:if test="not(($given | exsl:node-set($dates)/*)[self::dc:*]
          [local-name() = local-name(current())])">
        <xsl:variable name="names" select="concat(' ', normalize-space(), ' ')"/>
        <xsl:call-template name="s:guess">
          <xsl:with-param name="candidates"
              select="$values[self::s:value and (not(@aside) or current()/self::edm:*)]
              [contains($names, @key) or contains($names, @parent-key)]"/>
        </xsl:call-template>
      </xsl:if>
    </xsl:for-each>
    <xsl:for-each select="$values[self::s:value and @name != '']">
      <xsl:element name="vocab:{@name}">
        <xsl:copy-of select="@xml:lang | @rdf:resource | text()"/>
      </xsl:element>
    </xsl:for-each>
  </xsl:template>

  <!-- An entry is the name of an element, or that of its parent, a slash and its own. -->
  <xsl:variable name="s:telling-names">
    <dc:title> title unittitle entrytitle resourcetitle resourcename articletitle maintitle titl
      titel titre titulo datasettitle title/name titles/main </dc:title>
    <dc:creator> creator author autor auteur authenty originator datasetcreator creatorname
      authorname creator/name author/name creator/fullname author/fullname origination/persname
      origination/corpname origination/famname origination/name author/entity creator/person
    </dc:creator>
    <dc:date> date unitdate issued dateissued publicationdate pubdate datepublished published
      publicationyear year created creationdate datecreated datasetreleasedate pubdate/year
    </dc:date>
    <dc:description> description abstract summary scopecontent </dc:description>
    <dc:subject> subject keyword keywords kwd topic </dc:subject>
    <dc:publisher> publisher publishername datasetpublisher publisher/name publisher/entity
    </dc:publisher>
    <dc:language> language languageid </dc:language>
    <dc:type> type resourcetype resourceclass learningresourcetype genre </dc:type>
    <dc:format> format mimetype </dc:format>
    <dc:identifier> identifier identifier/entry unitid entryid doi mdselflink </dc:identifier>
    <dc:rights> rights license licence userestrict useconstraints rights/description </dc:rights>
    <edm:isShownAt> technical/location relatedurl/url eadid/url landingpage </edm:isShownAt>
    <edm:isShownBy> resource/ref </edm:isShownBy>
  </xsl:variable>

  <!-- Of the candidates, those that stand highest in the record, as the context element. -->
  <xsl:template name="s:guess">
    <xsl:param name="candidates"/>
    <xsl:variable name="property" select="name()"/>
    <xsl:variable name="fit" select="$candidates[@parent != 'rights' or $property = 'dc:rights']
        [@rdf:resource or starts-with($property, 'dc:')]"/>
    <xsl:for-each select="$fit">
      <xsl:sort select="@depth" data-type="number"/>
      <xsl:if test="position() = 1">
        <xsl:for-each select="$fit[@name = current()/@name and @depth = current()/@depth]
            [position() = 1 or starts-with($property, 'dc:')]">
          <xsl:element name="{$property}">
            <xsl:choose>
              <xsl:when test="contains('dc:title dc:creator dc:date', $property)">
                <xsl:copy-of select="@xml:lang"/>
                <xsl:value-of select="concat(., @rdf:resource)"/>
              </xsl:when>
              <xsl:otherwise>
                <xsl:copy-of select="@xml:lang | @rdf:resource | text()"/>
              </xsl:otherwise>
            </xsl:choose>
          </xsl:element>
        </xsl:for-each>
      </xsl:if>
    </xsl:for-each>
  </xsl:template>

  <!-- Writes Dublin Core as it is, and an s:value for anything else. -->
  <xsl:template match="*" mode="generic-element">
    <xsl:param name="top" select="false()"/>
    <xsl:param name="above"/>
    <xsl:param name="above-that"/>
    <xsl:param name="depth" select="0"/>
    <xsl:param name="aside" select="false()"/>
    <xsl:variable name="key"
        select="concat(' ', translate(local-name(), $s:spelling, $s:lower), ' ')"/>
    <xsl:variable name="holder" select="$above and contains($s:holders, $key)"/>
    <!-- <field name="x"> is called x. -->
    <xsl:variable name="label"
        select="@name[contains(' field element property meta str arr ', $key)]
        [translate(substring(., 1, 1), concat($s:upper, $s:lower), '') = '' and . != '']
        [not(translate(., concat($s:name-characters, ' :'), ''))]"/>
    <xsl:variable name="name" select="concat(substring($above, 1 div $holder),
        substring(translate($label, ' :', '_.'), 1 div not($holder)),
        substring(local-name(), 1 div not($holder or $label)))"/>
    <xsl:variable name="parent" select="concat(substring($above-that, 1 div $holder),
        substring($above, 1 div not($holder)))"/>
    <xsl:variable name="leaf" select="not(*) or text()[normalize-space()]"/>
    <xsl:variable name="apart"
        select="$aside or (not($top or $leaf) and contains($s:asides, $key))"/>
    <xsl:choose>
      <xsl:when test="contains($s:private, $key) or @audience = 'internal'"/>
      <xsl:when test="(self::dc:* or self::dcterms:*) and not($top or $aside)">
        <xsl:apply-templates select="." mode="qdc-element"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="links" select="(@* | self::*[$leaf]//*/@*)[starts-with(., 'http')]
            [not(ancestor::*/@audience = 'internal')]
            [contains(' href ref url uri src resource about valueURI directApiCall ',
            concat(' ', local-name(), ' '))]"/>
        <xsl:variable name="attributes" select="self::*[not(* or normalize-space())]/@*
            [not(namespace-uri() or $label) or local-name() = 'value'
            or local-name() = 'content']"/>
        <xsl:for-each select="self::*[$leaf] | $links | $attributes">
          <xsl:call-template name="s:generic-value">
            <xsl:with-param name="name" select="$name"/>
            <xsl:with-param name="parent" select="$parent"/>
            <xsl:with-param name="depth" select="$depth - $holder"/>
            <xsl:with-param name="aside" select="$apart"/>
          </xsl:call-template>
        </xsl:for-each>
        <xsl:if test="not($apart) and (contains($s:authors, $key)
            or contains($s:authors, concat(' ', translate($above, $s:spelling, $s:lower), ' ')))">
          <xsl:call-template name="s:generic-author">
            <xsl:with-param name="depth" select="$depth"/>
          </xsl:call-template>
        </xsl:if>
        <xsl:apply-templates select="*[not($leaf)]" mode="generic-element">
          <xsl:with-param name="above" select="substring($name, 1 div not($top))"/>
          <xsl:with-param name="above-that" select="$parent"/>
          <xsl:with-param name="depth" select="$depth + not($holder)"/>
          <xsl:with-param name="aside" select="$apart"/>
        </xsl:apply-templates>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Marked-up text without its private parts. -->
  <xsl:template match="*" mode="generic-public">
    <xsl:if test="not(@audience = 'internal' or contains($s:private,
        concat(' ', translate(local-name(), $s:spelling, $s:lower), ' ')))">
      <xsl:copy><xsl:apply-templates mode="generic-public"/></xsl:copy>
    </xsl:if>
  </xsl:template>

  <!-- A name in parts, put together as a candidate for dc:creator and no property by itself. -->
  <xsl:template name="s:generic-author">
    <xsl:param name="depth"/>
    <xsl:variable name="family" select="*[contains(' surname family familyname lastname ',
        concat(' ', translate(local-name(), $s:spelling, $s:lower), ' '))]"/>
    <xsl:variable name="given"
        select="*[contains(' given givenname givennames firstname forename forenames ',
        concat(' ', translate(local-name(), $s:spelling, $s:lower), ' '))][normalize-space()]"/>
    <xsl:if test="$family and not(../@contrib-type != 'author')">
      <s:value name="" depth="{$depth}" key=" creator " parent="" parent-key="/ ">
        <xsl:value-of select="normalize-space(concat($family,
            substring(', ', 1 div boolean($given)), $given))"/>
      </s:value>
    </xsl:if>
  </xsl:template>

  <xsl:template name="s:generic-value">
    <xsl:param name="name"/>
    <xsl:param name="parent"/>
    <xsl:param name="depth"/>
    <xsl:param name="aside"/>
    <xsl:variable name="is-value"
        select="self::* or local-name() = 'value' or local-name() = 'content'"/>
    <xsl:variable name="own" select="concat(substring($name, 1 div $is-value),
        substring(local-name(), 1 div not($is-value)))"/>
    <xsl:variable name="above" select="concat(substring($parent, 1 div $is-value),
        substring($name, 1 div not($is-value)))"/>
    <xsl:variable name="words">
      <xsl:choose>
        <xsl:when test="*">
          <xsl:variable name="public">
            <xsl:apply-templates select="." mode="generic-public"/>
          </xsl:variable>
          <xsl:apply-templates select="exsl:node-set($public)/*/node()" mode="words"/>
        </xsl:when>
        <xsl:otherwise><xsl:value-of select="."/></xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:variable name="key" select="translate($own, $s:spelling, $s:lower)"/>
    <!-- LOM says in a sibling what an entity did. -->
    <xsl:variable name="role" select="self::*[$key = 'entity']/../*[local-name() = 'role']"/>
    <xsl:variable name="context" select="translate(normalize-space(concat(
        ($role | $role/*[local-name() = 'value'])[last()], substring($above, 1 div not($role)))),
        $s:spelling, $s:lower)"/>
    <s:value name="{$above}{substring('.', 1 div boolean($above))}{$own}" depth="{$depth}"
        key=" {$key} " parent="{$context}" parent-key=" {$context}/{$key} ">
      <xsl:if test="$aside or not($is-value)"><xsl:attribute name="aside"/></xsl:if>
      <xsl:call-template name="s:value">
        <xsl:with-param name="text">
          <xsl:choose>
            <!-- Of a vCard, the name: the rest is how to reach a person. -->
            <xsl:when test="starts-with(translate(normalize-space($words), $s:lower, $s:upper),
                'BEGIN:VCARD')">
              <xsl:variable name="line" select="concat(substring-after($words, 'FN:'),
                  substring(substring-after($words, 'ORG:'), 1 div not(contains($words, 'FN:'))))"/>
              <xsl:value-of select="substring-before(translate($line, '\', '&#10;'), '&#10;')"/>
            </xsl:when>
            <xsl:otherwise><xsl:value-of select="normalize-space($words)"/></xsl:otherwise>
          </xsl:choose>
        </xsl:with-param>
      </xsl:call-template>
    </s:value>
  </xsl:template>
</xsl:stylesheet>
