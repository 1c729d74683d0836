<?xml version="1.0" encoding="UTF-8"?>
<!--
  UNIMARC bibliographic records, as MARCXML, MarcXchange or UNIMARCslim.

  They share their namespaces with MARC 21, and are told from it by a title in 200 instead of 245,
  or by the coded data in 100. Local fields (9XX) and notes about one copy are not published.
-->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:exsl="http://exslt.org/common"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s exsl">

  <xsl:import href="common.xsl"/>
  <xsl:import href="isbd.xsl"/>

  <s:reads namespace="http://www.loc.gov/MARC21/slim
      info:lc/xmlns/marcxchange-v1 info:lc/xmlns/marcxchange-v2 *"
      when="not((. | *)/*[@tag = '245']) and (. | *)/*[*/@code]
      [@tag = '200' or (@tag = '100' and substring(*[@code = 'a'], 1, 8) > 9999999)]"/>
  <s:reads namespace="http://www.bncf.firenze.sbn.it/unimarc/slim"/>

  <xsl:template match="*" mode="describe">
    <xsl:apply-templates select="descendant-or-self::*[*/@tag or */@t][1]" mode="unimarc"/>
  </xsl:template>

  <!-- UNIMARCslim is MARCXML with shorter names. -->
  <xsl:template match="*[*/@t]" mode="unimarc">
    <xsl:variable name="record">
      <record>
        <leader><xsl:value-of select="*[local-name() = 'lab']"/></leader>
        <xsl:for-each select="*[@t]">
          <field tag="{@t}" ind1="{@i1}" ind2="{@i2}">
            <xsl:value-of select="self::*[not(*)]"/>
            <xsl:for-each select=".//*[@c or @t]">
              <subfield code="{@c}{substring('1', 1 div not(@c))}">
                <xsl:value-of select="concat(@t, self::*[not(*)])"/>
              </subfield>
            </xsl:for-each>
          </field>
        </xsl:for-each>
      </record>
    </xsl:variable>
    <xsl:apply-templates select="exsl:node-set($record)/*" mode="unimarc"/>
  </xsl:template>

  <xsl:template match="*" mode="unimarc">
    <xsl:apply-templates select="*[@tag >= 10 and @tag &lt; 800]" mode="unimarc-field"/>
    <xsl:call-template name="s:unimarc-date"/>
    <xsl:call-template name="s:unimarc-type"/>
    <xsl:call-template name="s:unimarc-links"/>
  </xsl:template>

  <!-- Fields that are plain text: tag=property/subfields. -->
  <xsl:variable name="s:unimarc-text" select="concat(
      ' 205=bibo:edition/ab 206=dc:description/a 207=dc:description/a 215=dcterms:extent/acde',
      ' 225=dcterms:isPartOf/aehiv 230=dc:format/a 317=dcterms:provenance/a 324=dc:source/a',
      ' 326=dcterms:accrualPeriodicity/ab 327=dcterms:tableOfContents/abcdefghi',
      ' 328=dc:description/abcde 333=dcterms:audience/a 359=dcterms:tableOfContents/abcdefghi',
      ' 371=dc:rights/abcd 500=dcterms:alternative/ahi 501=dcterms:alternative/ae',
      ' 510=dcterms:alternative/aehi 512=dcterms:alternative/ae 513=dcterms:alternative/ae',
      ' 514=dcterms:alternative/ae 515=dcterms:alternative/a 516=dcterms:alternative/ae',
      ' 517=dcterms:alternative/ae 518=dcterms:alternative/a 520=dcterms:alternative/aehi',
      ' 530=dcterms:alternative/ab 531=dcterms:alternative/ab 532=dcterms:alternative/a',
      ' 540=dcterms:alternative/aehi 541=dcterms:alternative/aehi 620=relators:pup/d ')"/>
  <xsl:variable name="s:unimarc-linked" select="concat(
      ' 410=isPartOf 411=hasPart 430=replaces 431=replaces 432=replaces 433=replaces 434=replaces',
      ' 440=isReplacedBy 441=isReplacedBy 442=isReplacedBy 443=isReplacedBy 444=isReplacedBy',
      ' 451=hasVersion 452=hasFormat 453=hasVersion 454=isVersionOf 455=isFormatOf 456=hasFormat',
      ' 461=isPartOf 462=isPartOf 464=hasPart ')"/>
  <!-- UNIMARC's relator codes, with those of MARC 21. -->
  <xsl:variable name="s:unimarc-relators" select="concat(
      ' 005=act 010=adp 020=ann 030=arr 040=art 070=aut 072=aqt 075=aft 080=aui 100=ant 110=bnd',
      ' 180=ctg 205=ctb 210=cmm 212=cwt 220=com 230=cmp 250=cnd 260=cph 280=dte 295=dgg 300=drt',
      ' 305=dis 310=dst 320=dnr 330=dub 340=edt 350=egr 360=etr 370=flm 390=fmo 400=fnd 440=ill',
      ' 460=ive 470=ivr 475=isb 480=lbt 510=ltg 520=lyr 545=mus 550=nrt 557=orm 570=oth 590=prf',
      ' 600=pht 610=prt 630=pro 650=pbl 651=pbd 660=rcp 690=aus 700=scr 705=scl 721=sng 723=spn',
      ' 727=ths 730=trl ')"/>

  <xsl:template match="*" mode="unimarc-field">
    <xsl:variable name="rule"
        select="substring-before(substring-after($s:unimarc-text, concat(' ', @tag, '=')), ' ')"/>
    <xsl:choose>
      <xsl:when test="$rule">
        <xsl:element name="{substring-before($rule, '/')}">
          <xsl:call-template name="s:unimarc-phrase">
            <xsl:with-param name="parts" select="*[contains(substring-after($rule, '/'), @code)]"/>
            <xsl:with-param name="marks">
              <xsl:choose>
                <xsl:when test="@tag = 215">a= ;|c= :|d= ;|e= +|</xsl:when>
                <xsl:otherwise>a= ;|b=,|c= ;|d= ;|e= :|h=.|i=.|v= ;|</xsl:otherwise>
              </xsl:choose>
            </xsl:with-param>
          </xsl:call-template>
        </xsl:element>
      </xsl:when>
      <xsl:when test="@tag >= 300 and @tag &lt; 400 and not(*[@code = '5'])
          and not(contains('316 318 319 345', @tag)) and not(contains(@tag, '9'))">
        <dc:description>
          <xsl:call-template name="s:unimarc-plain">
            <xsl:with-param name="text">
              <xsl:call-template name="s:join">
                <xsl:with-param name="parts" select="*[@code = 'a']"/>
              </xsl:call-template>
            </xsl:with-param>
          </xsl:call-template>
        </dc:description>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="*[@tag = '010' or @tag = '011']" mode="unimarc-field">
    <xsl:variable name="kind" select="concat('is', translate(substring(@tag, 3), '01', 'bs'), 'n')"/>
    <xsl:variable name="number" select="substring-before(
        concat(normalize-space(translate(*[@code = 'a'], '(:;.', '    ')), ' '), ' ')"/>
    <xsl:if test="string-length($number) > 7 and not(translate($number, '0123456789-Xx', ''))">
      <dc:identifier><xsl:value-of select="concat('urn:', $kind, ':', $number)"/></dc:identifier>
      <xsl:element name="bibo:{$kind}"><xsl:value-of select="$number"/></xsl:element>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*[@tag = '013' or @tag = '017' or @tag = '071']" mode="unimarc-field">
    <xsl:call-template name="s:identifier">
      <xsl:with-param name="id" select="*[@code = 'a']"/>
      <xsl:with-param name="scheme" select="*[@code = '2']"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="*[@tag = '101']" mode="unimarc-field">
    <xsl:for-each select="*[@code = 'a'][not(starts-with(., 'und'))]">
      <dc:language><xsl:value-of select="translate(., concat($s:upper, '.| '), $s:lower)"/></dc:language>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="*[@tag = '200']" mode="unimarc-field">
    <!-- Other title information after a parallel title belongs to that. -->
    <xsl:variable name="own" select="*[contains('acehi', @code)][not(@code = 'e'
        and preceding-sibling::*[contains('acd', @code)][1]/@code = 'd')]"/>
    <dc:title>
      <xsl:call-template name="s:unimarc-phrase">
        <xsl:with-param name="parts" select="$own"/>
        <xsl:with-param name="marks" select="'a= ;|c=.|e= :|h=.|i=.|'"/>
      </xsl:call-template>
    </dc:title>
    <xsl:for-each select="*[@code = 'd']">
      <dcterms:alternative>
        <xsl:call-template name="s:unimarc-phrase">
          <xsl:with-param name="parts" select="."/>
        </xsl:call-template>
      </dcterms:alternative>
    </xsl:for-each>
  </xsl:template>

  <!-- 214 took over from 210; its indicator sets printers and distributors apart. -->
  <xsl:template match="*[@tag = '210' or @tag = '214']" mode="unimarc-field">
    <xsl:if test="(@tag = '210' and not(../*[@tag = '214'][@ind2 = '0']))
        or (@tag = '214' and not(@ind2 > 1))">
      <xsl:for-each select="*[@code = 'c']">
        <dc:publisher><xsl:call-template name="s:unimarc-part"/></dc:publisher>
      </xsl:for-each>
      <xsl:for-each select="*[@code = 'a']">
        <relators:pup><xsl:call-template name="s:unimarc-part"/></relators:pup>
      </xsl:for-each>
    </xsl:if>
  </xsl:template>

  <!-- A linked item is named in $t, or in a 200 that is embedded after a $1. -->
  <xsl:template match="*[starts-with(@tag, '4')]" mode="unimarc-field">
    <xsl:variable name="term"
        select="substring-before(substring-after($s:unimarc-linked, concat(' ', @tag, '=')), ' ')"/>
    <xsl:variable name="as">
      <xsl:choose>
        <xsl:when test="$term">dcterms:<xsl:value-of select="$term"/></xsl:when>
        <!-- A piece is the whole to an article, and a part to a set. -->
        <xsl:when test="@tag = '463' and substring(../*[local-name() = 'leader'], 8, 1) = 'a'">
          <xsl:text>dcterms:isPartOf</xsl:text>
        </xsl:when>
        <xsl:when test="@tag = '463'">dcterms:hasPart</xsl:when>
        <xsl:otherwise>dc:relation</xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:variable name="embedded" select="*[@code = 'a' or @code = 'e']
        [starts-with(preceding-sibling::*[@code = '1'][1], '200')]"/>
    <xsl:variable name="titles" select="*[@code = 't'] | $embedded"/>
    <xsl:if test="$titles and not(@tag = '410' and ../*[@tag = '225'])">
      <xsl:element name="{$as}">
        <xsl:call-template name="s:unimarc-phrase">
          <xsl:with-param name="parts" select="$titles | *[@code = 'v'][$as = 'dcterms:isPartOf']"/>
          <xsl:with-param name="marks" select="'a= ;|t= ;|e= :|v= ;|'"/>
        </xsl:call-template>
      </xsl:element>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*[@tag >= 600 and @tag &lt;= 608 or @tag = '616']" mode="unimarc-field">
    <xsl:variable name="heading"><xsl:call-template name="s:unimarc-name"/></xsl:variable>
    <xsl:call-template name="s:entity">
      <xsl:with-param name="element" select="concat(substring('type', 1 div (@tag = '608')),
          substring('subject', 1 div (@tag != '608')))"/>
      <xsl:with-param name="label">
        <xsl:value-of select="$heading"/>
        <xsl:for-each select="*[contains('jxyz', @code)][normalize-space()]">
          <xsl:if test="position() > 1 or string($heading)"> -- </xsl:if>
          <xsl:call-template name="s:unimarc-part"/>
        </xsl:for-each>
      </xsl:with-param>
      <xsl:with-param name="iri"><xsl:call-template name="s:unimarc-authority"/></xsl:with-param>
    </xsl:call-template>
    <xsl:for-each select="*[../@tag != '608'][@code = 'y' or (@code = 'a' and ../@tag = '607')]">
      <dcterms:spatial><xsl:call-template name="s:unimarc-part"/></dcterms:spatial>
    </xsl:for-each>
    <xsl:for-each select="*[../@tag != '608'][@code = 'z']">
      <dcterms:temporal><xsl:call-template name="s:unimarc-part"/></dcterms:temporal>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="*[@tag = '610' or @tag = '615']" mode="unimarc-field">
    <xsl:for-each select="*[@code = 'a']">
      <dc:subject><xsl:call-template name="s:unimarc-part"/></dc:subject>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="*[@tag = '675' or @tag = '676' or @tag = '680' or @tag = '686']"
      mode="unimarc-field">
    <xsl:element name="vocab:{substring-before(
        substring-after('675udc 676ddc 680lcc 686classification ', @tag), ' ')}">
      <xsl:value-of select="*[@code = 'a']"/>
    </xsl:element>
  </xsl:template>

  <!-- A tag that ends in 0 or 1 is a primary or an equal responsibility; in 2, a secondary one. -->
  <xsl:template match="*[@tag >= 700 and @tag &lt;= 730 and substring(@tag, 3) &lt;= 2]"
      mode="unimarc-field">
    <xsl:variable name="name"><xsl:call-template name="s:unimarc-name"/></xsl:variable>
    <xsl:variable name="codes">
      <xsl:for-each select="*[@code = '4']">
        <xsl:variable name="code" select="substring-before(
            substring-after($s:unimarc-relators, concat(' ', normalize-space(), '=')), ' ')"/>
        <xsl:value-of select="concat($code, substring('?', 1 div not($code)), ' ')"/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:call-template name="s:entity">
      <xsl:with-param name="element">
        <xsl:choose>
          <xsl:when test="substring(@tag, 3) != '2' or contains($codes, 'aut')">creator</xsl:when>
          <xsl:when test="$codes = 'pbl '">publisher</xsl:when>
          <xsl:when test="not(contains($s:owning-roles, concat(' ', $codes)) and string($codes))">
            <xsl:text>contributor</xsl:text>
          </xsl:when>
        </xsl:choose>
      </xsl:with-param>
      <xsl:with-param name="class" select="'edm:Agent'"/>
      <xsl:with-param name="label" select="string($name)"/>
      <xsl:with-param name="iri"><xsl:call-template name="s:unimarc-authority"/></xsl:with-param>
    </xsl:call-template>
    <xsl:call-template name="s:relators">
      <xsl:with-param name="name" select="$name"/>
      <xsl:with-param name="codes" select="$codes"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="s:unimarc-name">
    <xsl:variable name="body" select="@tag = '601' or starts-with(@tag, '71')"/>
    <xsl:call-template name="s:unimarc-phrase">
      <xsl:with-param name="parts" select="*[contains('abcdft', @code) or (@code = 'e' and $body)]"/>
      <xsl:with-param name="marks" select="concat(substring('b=.|d=,|', 1 div $body),
          'a=,|b=,|c=,|e=,|f=,|t=.|')"/>
    </xsl:call-template>
  </xsl:template>

  <!-- Only of a whole heading: each part of a subject string has a number of its own. -->
  <xsl:template name="s:unimarc-authority">
    <xsl:variable name="uri" select="*[contains('3R', @code)][starts-with(., 'http')]"/>
    <xsl:choose>
      <xsl:when test="*[contains('jxyz', @code)]"/>
      <xsl:when test="$uri"><xsl:value-of select="normalize-space($uri)"/></xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="s:iri">
          <xsl:with-param name="id" select="substring-after(*[@code = 'o'], 'ISNI')"/>
          <xsl:with-param name="scheme" select="'isni'"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The year in 100, unless the imprint gives another; failing that, the imprint's own words. -->
  <xsl:template name="s:unimarc-date">
    <xsl:variable name="coded" select="substring(*[@tag = '100']/*[@code = 'a'], 10, 4)"/>
    <xsl:variable name="stated" select="*[@tag = '210' or @tag = '214']/*[@code = 'd']"/>
    <xsl:variable name="has-year"
        select="$stated[contains(translate(., '123456789', '000000000'), '0000')]"/>
    <xsl:call-template name="s:date">
      <xsl:with-param name="text">
        <xsl:choose>
          <xsl:when test="translate($coded, '123456789', '000000000') = '0000' and $coded > 0
              and $coded &lt; 9999 and (not($has-year) or $stated[contains(., $coded)])">
            <xsl:value-of select="$coded"/>
          </xsl:when>
          <xsl:otherwise>
            <xsl:for-each select="$stated[translate(., '0123456789MDC', '') != .][1]">
              <xsl:call-template name="s:unimarc-part"/>
            </xsl:for-each>
          </xsl:otherwise>
        </xsl:choose>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="s:unimarc-type">
    <!-- Its length may be blank, and blanks may have been trimmed. -->
    <xsl:variable name="leader"
        select="normalize-space(translate(*[local-name() = 'leader'], '0123456789#', ''))"/>
    <xsl:variable name="whole" select="*[local-name() = 'leader'][string-length() = 24]"/>
    <xsl:variable name="codes"
        select="substring(concat(substring($whole, 7, 2), substring($leader, 2, 2)), 1, 2)"/>
    <!-- An electronic resource is text if it has the coded data of one, or is a thesis. -->
    <xsl:variable name="type" select="translate(substring($codes, 1, 1),
        substring('l', 1 div boolean(*[@tag = '105' or @tag = '110' or @tag = '328'])), 'a')"/>
    <xsl:variable name="types" select="substring-before(substring-after(concat(
        ' a=Text/TEXT b=Text/TEXT c=Notated_music/TEXT d=Notated_music/TEXT e=Map/IMAGE',
        ' f=Map/IMAGE g=MovingImage/VIDEO i=Sound/SOUND j=Sound/SOUND k=StillImage/IMAGE',
        ' l=Computer_file/ m=Kit/ r=PhysicalObject/ '), concat(' ', $type, '=')), ' ')"/>
    <dc:type><xsl:value-of select="translate(substring-before($types, '/'), '_', ' ')"/></dc:type>
    <dc:type>
      <xsl:choose>
        <xsl:when test="*[@tag = '328']">Thesis</xsl:when>
        <xsl:when test="$type = 'b'">Manuscript</xsl:when>
        <xsl:when test="$codes = 'as'">Serial</xsl:when>
        <xsl:when test="$codes = 'aa'">Article</xsl:when>
      </xsl:choose>
    </dc:type>
    <edm:type><xsl:value-of select="substring-after($types, '/')"/></edm:type>
  </xsl:template>

  <!-- An 856 leads to the item, unless its indicator says a thumbnail (1) or a part (2). -->
  <xsl:template name="s:unimarc-links">
    <xsl:variable name="own" select="*[@tag = '856'][not(@ind2 = '1' or @ind2 = '2')]"/>
    <xsl:variable name="formats" select="$own/*[@code = 'q'][contains(., '/')]"/>
    <xsl:call-template name="s:links">
      <xsl:with-param name="files" select="$formats[not(contains(., 'html'))]/../*[@code = 'u']"/>
      <xsl:with-param name="unsorted" select="$own/*[@code = 'u']"/>
      <xsl:with-param name="thumbnails" select="*[@tag = '856'][@ind2 = '1']/*[@code = 'u']"/>
    </xsl:call-template>
    <xsl:for-each select="$formats"><dc:format><xsl:value-of select="."/></dc:format></xsl:for-each>
    <xsl:for-each select="*[@tag = '856'][@ind2 = '2']/*[@code = 'u']">
      <dc:relation><xsl:call-template name="s:code"/></dc:relation>
    </xsl:for-each>
    <!-- The record's permanent address. -->
    <xsl:for-each select="*[@tag = '003' or @tag = '009'][starts-with(., 'http')]">
      <dc:identifier><xsl:call-template name="s:code"/></dc:identifier>
    </xsl:for-each>
  </xsl:template>

  <!-- Subfields as one phrase. UNIMARC leaves the punctuation out, but many cataloguers put it in. -->
  <xsl:template name="s:unimarc-phrase">
    <xsl:param name="parts"/>
    <!-- What goes before which subfield, such as 'e= :|' -->
    <xsl:param name="marks"/>
    <xsl:variable name="filled" select="$parts[normalize-space()]"/>
    <xsl:variable name="text">
      <xsl:for-each select="$filled">
        <xsl:variable name="position" select="position()"/>
        <xsl:variable name="before" select="normalize-space($filled[$position - 1])"/>
        <xsl:variable name="last" select="substring($before, string-length($before))"/>
        <xsl:variable name="first" select="substring(normalize-space(), 1, 1)"/>
        <xsl:variable name="mark"
            select="substring-before(substring-after($marks, concat(@code, '=')), '|')"/>
        <xsl:if test="$before and not(contains(',.', $first))">
          <xsl:if test="not(contains(',:;=/', $last) or contains(':;=(', $first) or $last = $mark)">
            <xsl:value-of select="$mark"/>
          </xsl:if>
          <xsl:text> </xsl:text>
        </xsl:if>
        <xsl:if test="$before or not(contains('=,:', $first))"><xsl:value-of select="$first"/></xsl:if>
        <xsl:value-of select="substring(normalize-space(), 2)"/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:call-template name="s:trim">
      <xsl:with-param name="text">
        <xsl:call-template name="s:unimarc-plain">
          <xsl:with-param name="text" select="$text"/>
        </xsl:call-template>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="s:unimarc-part">
    <xsl:call-template name="s:trim-part">
      <xsl:with-param name="text">
        <!-- Some periods have a form for sorting before their name: "+* 1900- 1999+:20e siècle". -->
        <xsl:call-template name="s:unimarc-plain">
          <xsl:with-param name="text" select="concat(substring-after(., '+:'),
              self::*[not(contains(., '+:'))])"/>
        </xsl:call-template>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <!-- Without the marks for sorting: <<The >>, <Os >, and <15=fifteen>, which shows as 15. -->
  <xsl:template name="s:unimarc-plain">
    <xsl:param name="text" select="."/>
    <xsl:variable name="after" select="substring-after($text, '&lt;')"/>
    <xsl:variable name="doubled" select="starts-with($after, '&lt;') and contains($after, '>>')"/>
    <xsl:choose>
      <xsl:when test="contains($after, '>') and not(starts-with($after, ' ') or contains($after, '&lt;/'))">
        <xsl:call-template name="s:unimarc-plain">
          <xsl:with-param name="text" select="concat(substring-before($text, '&lt;'),
              substring-before(concat(substring(substring-before($after, '>'), 1 + $doubled), '='), '='),
              substring(substring-after($after, '>'), 1 + $doubled))"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="normalize-space(translate($text, '&#x88;&#x89;&#x98;&#x9c;', ''))"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
