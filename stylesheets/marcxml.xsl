<?xml version="1.0" encoding="UTF-8"?>
<!--
  MARC 21 bibliographic records, as MARCXML or MarcXchange, in any namespace or none.

  An 880 field is read as the field that it stands for. Local fields (59X, 9XX) are not published.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    exclude-result-prefixes="s">

  <xsl:import href="common.xsl"/>
  <xsl:import href="isbd.xsl"/>
  <xsl:import href="marc-codes.xsl"/>

  <s:reads namespace="http://www.loc.gov/MARC21/slim"/>
  <s:reads namespace="info:lc/xmlns/marcxchange-v1"/>
  <s:reads namespace="info:lc/xmlns/marcxchange-v2"/>
  <s:reads namespace="*" when="(. | *)/*[@tag = '245']/*[@code]"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="." mode="marc"/>
  </xsl:template>

  <xsl:template match="*" mode="marc">
    <xsl:for-each select="descendant-or-self::*[*/@tag][1]">
      <xsl:apply-templates select="*[@tag = '245']" mode="marc-field"/>
      <xsl:apply-templates select="*[starts-with(@tag, '1')]" mode="marc-field"/>
      <xsl:call-template name="s:marc-date"/>
      <!-- The summary is the first description. -->
      <xsl:apply-templates select="*[@tag = '520']" mode="marc-field"/>
      <xsl:apply-templates mode="marc-field" select="*[@tag >= 10 and @tag &lt; 900
          and @tag != '245' and @tag != '520' and not(starts-with(@tag, '1'))]">
        <xsl:with-param name="heads" select="*[@tag = '245' or starts-with(@tag, '1')
            or (@tag = '880' and starts-with(*[@code = '6'], '245'))] | *[@tag = '700'][1]"/>
      </xsl:apply-templates>
      <xsl:call-template name="s:marc-languages"/>
      <xsl:call-template name="s:marc-type"/>
      <xsl:call-template name="s:marc-links"/>
    </xsl:for-each>
  </xsl:template>

  <!-- Fields that are plain text: tag=property/subfields. -->
  <xsl:variable name="s:marc-text" select="concat(
      ' 130=dcterms:alternative/adfklmnoprs 210=dcterms:alternative/ab 222=dcterms:alternative/ab',
      ' 240=dcterms:alternative/adfklmnoprs 242=dcterms:alternative/abnp',
      ' 246=dcterms:alternative/abnp 247=dcterms:alternative/abnp 250=bibo:edition/ab',
      ' 255=dc:description/abc 300=dcterms:extent/abcefg 310=dcterms:accrualPeriodicity/ab',
      ' 340=dcterms:medium/ace 362=dc:description/a 440=dcterms:isPartOf/anpv',
      ' 490=dcterms:isPartOf/av 505=dcterms:tableOfContents/agrt 506=dcterms:accessRights/abcdef',
      ' 510=dcterms:isReferencedBy/abc 520=dc:description/ab 521=dcterms:audience/a',
      ' 522=dcterms:spatial/a 524=dcterms:bibliographicCitation/a 534=dc:source/abcefklmnpt',
      ' 540=dc:rights/abcdf 542=dc:rights/dfl 561=dcterms:provenance/a',
      ' 730=dc:relation/adfklmnoprs 740=dc:relation/anp 760=dcterms:isPartOf/atg',
      ' 762=dcterms:hasPart/atg 765=dcterms:isVersionOf/astd 767=dcterms:hasVersion/astd',
      ' 770=dc:relation/atd 772=dc:relation/atd 773=dcterms:isPartOf/atpd 774=dcterms:hasPart/atd',
      ' 775=dcterms:hasVersion/astbd 776=dcterms:hasFormat/astd 777=dc:relation/atd',
      ' 780=dcterms:replaces/ast 785=dcterms:isReplacedBy/ast 786=dc:source/atdn',
      ' 787=dc:relation/atdn 800=dcterms:isPartOf/abcdtnpv 810=dcterms:isPartOf/abtnpv',
      ' 811=dcterms:isPartOf/acdtnpv 830=dcterms:isPartOf/anpv ')"/>

  <xsl:template match="*" mode="marc-field">
    <!-- The fields that say who the authors are. Found once, since a paper can have thousands. -->
    <xsl:param name="heads" select="/.."/>
    <xsl:variable name="tag" select="substring(normalize-space(concat(
        self::*[@tag = '880']/*[@code = '6'], @tag)), 1, 3)"/>
    <xsl:variable name="rule"
        select="substring-before(substring-after($s:marc-text, concat(' ', $tag, '=')), ' ')"/>
    <xsl:choose>
      <xsl:when test="$tag &lt; 100">
        <xsl:call-template name="s:marc-number"/>
      </xsl:when>
      <!-- Marked private; or a series that an 8XX gives in its authorised form. -->
      <xsl:when test="(@ind1 = '0' and ($tag = '542' or $tag = '561'))
          or (@tag = '490' and @ind1 = '1' and ../*[@tag >= 800 and @tag &lt;= 830])"/>
      <xsl:when test="$rule">
        <xsl:call-template name="s:marc-text">
          <xsl:with-param name="as" select="substring-before($rule, '/')"/>
          <xsl:with-param name="codes" select="substring-after($rule, '/')"/>
          <xsl:with-param name="prose" select="starts-with($tag, '5')"/>
        </xsl:call-template>
        <xsl:if test="$tag = '773'"><xsl:call-template name="s:marc-host"/></xsl:if>
      </xsl:when>
      <xsl:when test="$tag = '245'">
        <dc:title><xsl:call-template name="s:marc-title"/></dc:title>
      </xsl:when>
      <xsl:when test="$tag > 699 and $tag &lt; 712 and *[@code = 't']">
        <xsl:call-template name="s:marc-text">
          <xsl:with-param name="as"
              select="concat(substring('dcterms:hasPart', 1 div (@ind2 = '2')),
              substring('dc:relation', 1 div not(@ind2 = '2')))"/>
          <xsl:with-param name="codes" select="'abcdqtklmnoprs'"/>
        </xsl:call-template>
      </xsl:when>
      <!-- The coded data of UNIMARC, left behind by a conversion. -->
      <xsl:when test="$tag = '100' and substring(*[@code = 'a'], 1, 8) > 10000000"/>
      <xsl:when test="$tag = '546' and string-length(normalize-space()) &lt; 4">
        <dc:language><xsl:value-of select="."/></dc:language>
      </xsl:when>
      <xsl:when test="contains('100 110 111 700 710 711 720', $tag)">
        <xsl:call-template name="s:marc-agent">
          <xsl:with-param name="tag" select="$tag"/>
          <xsl:with-param name="heads" select="$heads"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$tag = '260'
          or ($tag = '264' and not(contains('234', @ind2) and @ind2 != ''))">
        <xsl:for-each select="*[@code = 'b']">
          <dc:publisher><xsl:call-template name="s:trim-part"/></dc:publisher>
        </xsl:for-each>
        <xsl:for-each select="*[@code = 'a']">
          <relators:pup><xsl:call-template name="s:trim-part"/></relators:pup>
        </xsl:for-each>
      </xsl:when>
      <xsl:when test="$tag >= 500 and $tag &lt; 590 and not(contains('541 583 588', $tag))">
        <xsl:call-template name="s:marc-text">
          <xsl:with-param name="as" select="'dc:description'"/>
          <xsl:with-param name="codes" select="'3abcdefgimnot'"/>
          <xsl:with-param name="prose" select="true()"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$tag = '653'">
        <xsl:for-each select="*[@code = 'a']">
          <dc:subject><xsl:call-template name="s:trim"/></dc:subject>
        </xsl:for-each>
      </xsl:when>
      <xsl:when test="($tag >= 600 and $tag &lt; 690) or $tag = '751' or $tag = '752'">
        <xsl:call-template name="s:marc-subject">
          <xsl:with-param name="tag" select="$tag"/>
        </xsl:call-template>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="s:marc-text">
    <xsl:param name="as"/>
    <xsl:param name="codes"/>
    <!-- Sentences keep their full stop. -->
    <xsl:param name="prose" select="false()"/>
    <xsl:variable name="text">
      <xsl:call-template name="s:join">
        <xsl:with-param name="parts" select="*[contains($codes, @code)]"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:element name="{$as}">
      <xsl:choose>
        <xsl:when test="$prose or starts-with($text, 'http')">
          <xsl:call-template name="s:value">
            <xsl:with-param name="text" select="$text"/>
          </xsl:call-template>
        </xsl:when>
        <xsl:otherwise>
          <xsl:call-template name="s:trim">
            <xsl:with-param name="text" select="$text"/>
          </xsl:call-template>
        </xsl:otherwise>
      </xsl:choose>
    </xsl:element>
    <xsl:for-each
        select="*[@code = 'u' and $prose and ($as = 'dc:rights' or $as = 'dcterms:accessRights')]">
      <xsl:element name="{$as}"><xsl:call-template name="s:code"/></xsl:element>
    </xsl:for-each>
  </xsl:template>

  <!-- Subfields as one phrase. Where the record leaves the punctuation out, it is put in. -->
  <xsl:template name="s:marc-phrase">
    <xsl:param name="parts"/>
    <!-- What goes before which subfield, such as 'b=: ' -->
    <xsl:param name="marks"/>
    <xsl:variable name="text">
      <xsl:for-each select="$parts">
        <!-- Of the medium, as in "[microform] :", only the punctuation belongs to the title. -->
        <xsl:variable name="part" select="normalize-space(translate(concat(self::*[@code != 'h'],
            substring-after(self::*[@code = 'h'], ']')), $s:invisible, ' '))"/>
        <xsl:variable name="position" select="position()"/>
        <xsl:variable name="next" select="$parts[$position + 1]"/>
        <xsl:value-of select="$part"/>
        <xsl:if test="$next
            and not($part and contains('.,:;=/-(،؛／：；，＝．', substring($part, string-length($part))))
            and not(contains(':;=([', substring(normalize-space($next), 1, 1)))">
          <xsl:value-of
              select="substring-before(substring-after($marks, concat($next/@code, '=')), '|')"/>
        </xsl:if>
        <xsl:if test="not($next/@code = 'h')"><xsl:text> </xsl:text></xsl:if>
        <xsl:if test="$next/@code = 'h' and contains($next, '] ')"><xsl:text> </xsl:text></xsl:if>
      </xsl:for-each>
    </xsl:variable>
    <xsl:call-template name="s:trim">
      <xsl:with-param name="text" select="$text"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="s:marc-title">
    <xsl:call-template name="s:marc-phrase">
      <xsl:with-param name="parts" select="*[contains('abfghknps', @code)][normalize-space()]"/>
      <xsl:with-param name="marks" select="'b= :|n=.|p=.|f=,|'"/>
    </xsl:call-template>
  </xsl:template>

  <!-- The heading of a name or subject field, without its subdivisions. -->
  <xsl:template name="s:marc-heading">
    <xsl:param name="tag"/>
    <xsl:variable name="kind" select="substring($tag, 2)"/>
    <!-- In these, $c is a code. A person's $j is "Follower of" or the like. -->
    <xsl:variable name="coded" select="contains('654 655 658', $tag)"/>
    <xsl:call-template name="s:marc-phrase">
      <xsl:with-param name="parts" select="*[(contains('abcdnqtplk', @code)
          and not($coded and @code = 'c')) or (@code = 'e' and $kind = '11')
          or (@code = 'j' and $kind = '00')][normalize-space()]"/>
      <xsl:with-param name="marks" select="concat(substring('c=,|d=,|j=,|', 1 div ($kind = '00')),
          substring('b=.|', 1 div ($kind = '10')), 't=.|')"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="s:marc-agent">
    <xsl:param name="tag"/>
    <xsl:param name="heads"/>
    <xsl:variable name="name">
      <xsl:call-template name="s:marc-heading">
        <xsl:with-param name="tag" select="$tag"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="meeting" select="substring($tag, 2) = '11'"/>
    <xsl:variable name="codes">
      <xsl:call-template name="s:roles">
        <xsl:with-param name="roles"
            select="*[@code = '4' or (@code = 'e' and not($meeting))
            or (@code = 'j' and $meeting)]"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:call-template name="s:entity">
      <xsl:with-param name="element">
        <xsl:choose>
          <xsl:when test="starts-with($tag, '1')">creator</xsl:when>
          <xsl:when test="string($codes)">
            <xsl:call-template name="s:element-for">
              <xsl:with-param name="codes" select="$codes"/>
            </xsl:call-template>
          </xsl:when>
          <xsl:otherwise>
            <xsl:call-template name="s:marc-unstated-role">
              <xsl:with-param name="tag" select="$tag"/>
              <xsl:with-param name="heads" select="$heads"/>
            </xsl:call-template>
          </xsl:otherwise>
        </xsl:choose>
      </xsl:with-param>
      <xsl:with-param name="class" select="'edm:Agent'"/>
      <xsl:with-param name="label" select="string($name)"/>
      <xsl:with-param name="iri"><xsl:call-template name="s:marc-authority"/></xsl:with-param>
      <xsl:with-param name="details"><xsl:call-template name="s:marc-matches"/></xsl:with-param>
    </xsl:call-template>
    <xsl:call-template name="s:relators">
      <xsl:with-param name="name" select="$name"/>
      <xsl:with-param name="codes" select="$codes"/>
    </xsl:call-template>
  </xsl:template>

  <!--
    An added entry without a role. A person is a joint author, unless there is a main entry and the
    first statement of responsibility, which lists the authors, is complete without them.
  -->
  <xsl:template name="s:marc-unstated-role">
    <xsl:param name="tag"/>
    <xsl:param name="heads"/>
    <xsl:variable name="vernacular" select="@tag = '880'"/>
    <xsl:variable name="statement"
        select="$heads[@tag = '245' or @tag = '880'][(@tag = '880') = $vernacular]/*[@code = 'c']"/>
    <xsl:variable name="first" select="substring-before(concat($statement, ' ; '), ' ; ')"/>
    <xsl:variable name="surname"
        select="translate(substring-before(concat(*[@code = 'a'], ','), ','), '.', '')"/>
    <xsl:variable name="main" select="$heads[starts-with(@tag, '1') and @tag != '130']"/>
    <xsl:choose>
      <xsl:when test="$tag != '700' and $tag != '720'">
        <xsl:choose>
          <xsl:when test="$main or $heads[@tag = '700']">contributor</xsl:when>
          <xsl:otherwise>creator</xsl:otherwise>
        </xsl:choose>
      </xsl:when>
      <xsl:when test="contains($first, $surname) or not($first)">creator</xsl:when>
      <xsl:when test="contains($statement, $surname)">contributor</xsl:when>
      <xsl:when test="not($main) or contains($first, 'et al') or contains($first, 'others')">
        <xsl:text>creator</xsl:text>
      </xsl:when>
      <xsl:otherwise>contributor</xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="s:marc-subject">
    <xsl:param name="tag"/>
    <xsl:variable name="hierarchy" select="$tag = '662' or $tag = '752'"/>
    <xsl:variable name="heading">
      <xsl:if test="not($hierarchy)">
        <xsl:call-template name="s:marc-heading">
          <xsl:with-param name="tag" select="$tag"/>
        </xsl:call-template>
      </xsl:if>
    </xsl:variable>
    <xsl:variable name="subdivisions"
        select="*[contains('vxyz', @code) or ($hierarchy and contains('abcdfg', @code))]"/>
    <xsl:variable name="whole">
      <xsl:value-of select="$heading"/>
      <xsl:for-each select="$subdivisions[normalize-space()]">
        <xsl:if test="position() > 1 or string($heading)"> -- </xsl:if>
        <xsl:call-template name="s:trim"/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:variable name="iri"><xsl:call-template name="s:marc-authority"/></xsl:variable>
    <xsl:choose>
      <xsl:when test="$hierarchy or $tag = '751' or ($tag = '651' and not($subdivisions))">
        <xsl:if test="$tag = '651'">
          <dc:subject><xsl:value-of select="$whole"/></dc:subject>
        </xsl:if>
        <xsl:call-template name="s:place">
          <xsl:with-param name="label" select="string($whole)"/>
          <xsl:with-param name="iri" select="$iri"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="agent" select="$tag &lt; 612 and not($subdivisions or *[@code = 't'])"/>
        <xsl:call-template name="s:entity">
          <xsl:with-param name="element" select="concat(substring('type', 1 div ($tag = '655')),
              substring('subject', 1 div ($tag != '655')))"/>
          <xsl:with-param name="class" select="concat(substring('edm:Agent', 1 div $agent),
              substring('skos:Concept', 1 div not($agent)))"/>
          <xsl:with-param name="label" select="string($whole)"/>
          <xsl:with-param name="iri" select="$iri"/>
        </xsl:call-template>
        <xsl:if test="$tag = '651'">
          <dcterms:spatial><xsl:value-of select="$heading"/></dcterms:spatial>
        </xsl:if>
        <xsl:if test="$tag = '648'">
          <dcterms:temporal><xsl:value-of select="$heading"/></dcterms:temporal>
        </xsl:if>
        <!-- On a genre, these say where and when the item was made, not what it is about. -->
        <xsl:for-each select="$subdivisions[@code = 'z' and $tag != '655']">
          <dcterms:spatial><xsl:call-template name="s:trim"/></dcterms:spatial>
        </xsl:for-each>
        <xsl:for-each select="$subdivisions[@code = 'y' and $tag != '655']">
          <dcterms:temporal><xsl:call-template name="s:trim"/></dcterms:temporal>
        </xsl:for-each>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Where in its journal or book a part is. -->
  <xsl:template name="s:marc-host">
    <!-- Invenio's subfields. -->
    <bibo:volume><xsl:value-of select="*[@code = 'v']"/></bibo:volume>
    <bibo:pages><xsl:value-of select="*[@code = 'c']"/></bibo:pages>
    <xsl:if test="*[@code = 'g' or @code = 'v']">
      <xsl:call-template name="s:marc-text">
        <xsl:with-param name="as" select="'dcterms:bibliographicCitation'"/>
        <xsl:with-param name="codes" select="'atpdgvnyc'"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
