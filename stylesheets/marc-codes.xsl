<?xml version="1.0" encoding="UTF-8"?>
<!-- The coded data of MARC 21: numbers, dates, languages, types and links. Part of marcxml.xsl. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:bibo="http://purl.org/ontology/bibo/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:vocab="http://oai2lod.invalid/vocab/"
    exclude-result-prefixes="s">

  <!-- The fields from 010 to 099. -->
  <xsl:template name="s:marc-number">
    <xsl:variable name="a" select="*[@code = 'a'][normalize-space()]"/>
    <xsl:choose>
      <xsl:when test="@tag = '020' or @tag = '022'">
        <xsl:variable name="kind"
            select="concat('is', translate(substring(@tag, 3), '02', 'bs'), 'n')"/>
        <xsl:for-each select="$a">
          <xsl:variable name="number" select="substring-before(
              concat(normalize-space(translate(., '(:;.', '    ')), ' '), ' ')"/>
          <xsl:choose>
            <xsl:when test="string-length($number) > 7
                and not(translate($number, '0123456789-Xx', ''))">
              <dc:identifier>
                <xsl:value-of select="concat('urn:', $kind, ':', $number)"/>
              </dc:identifier>
              <xsl:element name="bibo:{$kind}"><xsl:value-of select="$number"/></xsl:element>
            </xsl:when>
            <xsl:otherwise>
              <dc:identifier><xsl:call-template name="s:trim"/></dc:identifier>
            </xsl:otherwise>
          </xsl:choose>
        </xsl:for-each>
      </xsl:when>
      <xsl:when test="@tag = '010'">
        <!-- What follows a slash, such as a date of revision, is no part of the number. -->
        <bibo:lccn>
          <xsl:value-of select="translate(substring-before(concat($a, '/'), '/'), ' ', '')"/>
        </bibo:lccn>
      </xsl:when>
      <xsl:when test="@tag = '035'">
        <bibo:oclcnum>
          <xsl:value-of select="translate(substring-after($a, '(OCoLC)'), 'ocmn', '')"/>
        </bibo:oclcnum>
      </xsl:when>
      <xsl:when test="@tag = '024' or @tag = '027' or @tag = '028' or @tag = '088'">
        <xsl:call-template name="s:identifier">
          <xsl:with-param name="id" select="$a"/>
          <xsl:with-param name="scheme" select="*[@code = '2']"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="@tag = '050' or @tag = '080' or @tag = '082' or @tag = '084'">
        <xsl:variable name="scheme" select="substring-before(
            substring-after('050lcc 080udc 082ddc 084classification ', @tag), ' ')"/>
        <xsl:for-each select="$a">
          <xsl:element name="vocab:{$scheme}"><xsl:value-of select="."/></xsl:element>
        </xsl:for-each>
      </xsl:when>
      <xsl:when test="@tag = '034' and *[@code = 'd']">
        <xsl:call-template name="s:marc-coordinates"/>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="s:marc-coordinates">
    <xsl:variable name="west">
      <xsl:apply-templates select="*[@code = 'd'][1]" mode="degrees"/>
    </xsl:variable>
    <xsl:variable name="east">
      <xsl:apply-templates select="*[@code = 'e'][1]" mode="degrees"/>
    </xsl:variable>
    <xsl:variable name="north">
      <xsl:apply-templates select="*[@code = 'f'][1]" mode="degrees"/>
    </xsl:variable>
    <xsl:variable name="south">
      <xsl:apply-templates select="*[@code = 'g'][1]" mode="degrees"/>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="$west = $east and $north = $south">
        <xsl:call-template name="s:place">
          <xsl:with-param name="label" select="''"/>
          <xsl:with-param name="lat" select="$north"/>
          <xsl:with-param name="long" select="$west"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="s:box">
          <xsl:with-param name="north" select="$north"/>
          <xsl:with-param name="east" select="$east"/>
          <xsl:with-param name="south" select="$south"/>
          <xsl:with-param name="west" select="$west"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- hdddmmss, hdddmm.mmmm or hddd.dddddd, with a hemisphere or a sign, as decimal degrees. -->
  <xsl:template match="*" mode="degrees">
    <xsl:variable name="digits" select="translate(., ',NSEWnsew+- ', '.')"/>
    <xsl:variable name="whole" select="string-length(substring-before(concat($digits, '.'), '.'))"/>
    <xsl:variable name="sign" select="1 - 2 * (translate(., 'SWsw-', '') != .)"/>
    <xsl:variable name="degrees">
      <xsl:choose>
        <xsl:when test="$whole = 7">
          <xsl:value-of select="substring($digits, 1, 3) + substring($digits, 4, 2) div 60
              + substring($digits, 6) div 3600"/>
        </xsl:when>
        <xsl:when test="$whole = 5">
          <xsl:value-of select="substring($digits, 1, 3) + substring($digits, 4) div 60"/>
        </xsl:when>
        <xsl:when test="$whole &lt;= 3"><xsl:value-of select="$digits"/></xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:value-of select="format-number($sign * $degrees, '0.######')"/>
  </xsl:template>

  <!-- The IRI in a field's $0 or $1. -->
  <xsl:template name="s:marc-authority">
    <xsl:variable name="iris">
      <xsl:for-each select="*[@code = '0' or @code = '1']">
        <xsl:variable name="iri"><xsl:apply-templates select="." mode="marc-iri"/></xsl:variable>
        <xsl:if test="string($iri)"><xsl:value-of select="concat($iri, ' ')"/></xsl:if>
      </xsl:for-each>
    </xsl:variable>
    <xsl:value-of select="substring-before($iris, ' ')"/>
  </xsl:template>

  <!-- The further IRIs of an agent. -->
  <xsl:template name="s:marc-matches">
    <xsl:if test="*[@code = '0' or @code = '1'][2]">
      <xsl:variable name="first"><xsl:call-template name="s:marc-authority"/></xsl:variable>
      <xsl:for-each select="*[@code = '0' or @code = '1']">
        <xsl:variable name="iri"><xsl:apply-templates select="." mode="marc-iri"/></xsl:variable>
        <xsl:if test="$iri != $first"><owl:sameAs rdf:resource="{$iri}"/></xsl:if>
      </xsl:for-each>
    </xsl:if>
  </xsl:template>

  <!-- A URI, or a number after its source in brackets. -->
  <xsl:template match="*" mode="marc-iri">
    <xsl:variable name="text" select="normalize-space()"/>
    <xsl:variable name="source"
        select="substring-before(substring-after(self::*[starts-with($text, '(')], '('), ')')"/>
    <xsl:variable name="rest" select="normalize-space(substring($text, 1
        + boolean($source) * (string-length($source) + 2)))"/>
    <xsl:variable name="id" select="substring($rest, 1, string-length($rest)
        - (substring($rest, string-length($rest)) = '.'))"/>
    <xsl:choose>
      <xsl:when test="$source = 'OCoLC' and starts-with($id, 'fst') and substring($id, 4) > 0">
        <xsl:value-of select="concat('http://id.worldcat.org/fast/', number(substring($id, 4)))"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="s:iri">
          <xsl:with-param name="id" select="$id"/>
          <xsl:with-param name="scheme" select="$source"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!--
    The date of publication. The imprint has it in the book's words ("c1998", "[1998?]",
    "MDCCX"), so the coded year is taken unless the imprint is a full ISO date or 008 has none.
  -->
  <xsl:template name="s:marc-date">
    <xsl:variable name="fixed" select="string(*[@tag = '008'])"/>
    <xsl:variable name="kind" select="substring($fixed, 7, 1)"/>
    <xsl:variable name="year" select="substring($fixed, 8, 4)"/>
    <xsl:variable name="end" select="substring($fixed, 12, 4)"/>
    <xsl:variable name="stated"
        select="*[@tag = '260' or @tag = '264' or @tag = '269']/*[@code = 'c'][normalize-space()]"/>
    <xsl:variable name="published" select="$stated[../@tag = '260' or ../@ind2 = '1']"/>
    <xsl:variable name="imprint">
      <xsl:call-template name="s:trim-part">
        <xsl:with-param name="text" select="$published | $stated[not($published)]"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="shape" select="translate($imprint, '123456789', '000000000')"/>
    <xsl:variable name="coded" select="translate($year, '123456789', '000000000') = '0000'
        and $year > 0 and $year &lt; 9999 and $kind != 'b'"/>
    <xsl:call-template name="s:date">
      <xsl:with-param name="text">
        <xsl:choose>
          <xsl:when test="starts-with($shape, '0000-00-00')
              or ($shape = '0000-00' and substring($imprint, 6) &lt;= 12 and not($end > $year))">
            <xsl:value-of select="$imprint"/>
          </xsl:when>
          <xsl:when test="$coded and contains('dikmq', $kind) and $end > $year and $end &lt; 9999">
            <xsl:value-of select="concat($year, '/', $end)"/>
          </xsl:when>
          <!-- A year that the imprint contradicts is a slip, or a template's. -->
          <xsl:when test="$coded and (contains($imprint, $year) or not(contains($shape, '0000')))">
            <xsl:value-of select="$year"/>
          </xsl:when>
          <xsl:when test="contains('|[0000]|c0000|©0000|[c0000]|p0000|', concat('|', $shape, '|'))">
            <xsl:value-of select="translate($imprint, '[]c©p', '')"/>
          </xsl:when>
          <xsl:when test="string($imprint)"><xsl:value-of select="$imprint"/></xsl:when>
          <xsl:when test="*[@tag = '773']/*[@code = 'y']">
            <xsl:value-of select="*[@tag = '773']/*[@code = 'y']"/>
          </xsl:when>
          <xsl:when test="substring($year, 1, 2) > 9 and not(translate($year, '0123456789u', ''))
              and $year != '9999'">
            <xsl:value-of select="translate($year, 'u', 'X')"/>
          </xsl:when>
        </xsl:choose>
      </xsl:with-param>
      <!-- Manuscripts and the like are made, not issued. -->
      <xsl:with-param name="as">
        <xsl:choose>
          <xsl:when test="$stated[../@tag = '264' and ../@ind2 = '0']
              and not($published)">dcterms:created</xsl:when>
          <xsl:otherwise>dcterms:issued</xsl:otherwise>
        </xsl:choose>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="s:marc-languages">
    <!-- Where a server has collapsed the blanks, the place is counted from the end. -->
    <xsl:variable name="length" select="string-length(*[@tag = '008'])"/>
    <xsl:variable name="fixed"
        select="substring(*[@tag = '008'], 36 - ($length &lt; 38) * (40 - $length), 3)"/>
    <xsl:variable name="listed" select="*[@tag = '041']/*[@code = 'a' or @code = 'd']"/>
    <xsl:if test="string-length($fixed) = 3 and not(translate($fixed, $s:lower, ''))
        and not($listed[contains(., $fixed)]) and $fixed != 'und'
        and not($fixed = 'mul' and $listed)">
      <dc:language><xsl:value-of select="$fixed"/></dc:language>
    </xsl:if>
    <xsl:for-each select="$listed"><xsl:call-template name="s:marc-language"/></xsl:for-each>
  </xsl:template>

  <!-- Older records run several codes together: "engfre". -->
  <xsl:template name="s:marc-language">
    <xsl:param name="codes" select="translate(normalize-space(), $s:upper, $s:lower)"/>
    <xsl:choose>
      <xsl:when test="string-length($codes) > 3 and string-length($codes) mod 3 = 0
          and not(translate($codes, $s:lower, '') or ../@ind2 = '7')">
        <dc:language><xsl:value-of select="substring($codes, 1, 3)"/></dc:language>
        <xsl:call-template name="s:marc-language">
          <xsl:with-param name="codes" select="substring($codes, 4)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><dc:language><xsl:value-of select="$codes"/></dc:language></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="s:marc-type">
    <xsl:variable name="leader" select="string(*[local-name() = 'leader'])"/>
    <!-- Some servers trim the blanks that stand for the record's length. -->
    <xsl:variable name="start" select="7 - 5 * (string-length($leader) &lt; 24
        and not(translate(substring($leader, 1, 3), $s:lower, '')))"/>
    <xsl:variable name="type" select="substring($leader, $start, 1)"/>
    <xsl:variable name="level" select="substring($leader, $start + 1, 1)"/>
    <!-- Projected media are films and videos, but slides too. -->
    <xsl:variable name="still"
        select="$type = 'g' and translate(substring(*[@tag = '008'], 34, 1), 'ft', 'ss') = 's'"/>
    <xsl:variable name="types" select="substring-before(substring-after(concat(
        ' a=Text/TEXT t=Text/TEXT c=Notated_music/TEXT d=Notated_music/TEXT e=Map/IMAGE',
        ' f=Map/IMAGE g=MovingImage/VIDEO i=Sound/SOUND j=Sound/SOUND k=StillImage/IMAGE',
        ' m=Computer_file/ o=Kit/ p=Collection/ r=PhysicalObject/ '),
        concat(' ', translate($type, substring('g', 1 div $still), 'k'), '=')), ' ')"/>
    <dc:type><xsl:value-of select="translate(substring-before($types, '/'), '_', ' ')"/></dc:type>
    <dc:type>
      <xsl:choose>
        <xsl:when test="*[@tag = '502']">Thesis</xsl:when>
        <xsl:when test="$type = 't'">Manuscript</xsl:when>
        <xsl:when test="$type = 'a' and $level = 's'">Serial</xsl:when>
        <xsl:when test="$type = 'a' and ($level = 'a' or $level = 'b')">Article</xsl:when>
      </xsl:choose>
    </dc:type>
    <edm:type><xsl:value-of select="substring-after($types, '/')"/></edm:type>
  </xsl:template>

  <!-- An 856 leads to the item itself, unless its indicator or its label says otherwise. -->
  <xsl:template name="s:marc-links">
    <xsl:variable name="fields" select="*[@tag = '856'][*[@code = 'u']]"/>
    <xsl:if test="$fields">
      <xsl:variable name="labels" select="$fields/*[contains('3xyz', @code)]"/>
      <xsl:variable name="thumbnails" select="$labels[contains(., 'humbnail') or . = 'icon'
          or contains(., 'over image') or . = 'Cover' or . = 'cover']/.."/>
      <xsl:variable name="related"
          select="$fields[@ind2 = '2'] | $labels[contains(., 'able of contents')
          or contains(., 'ublisher description') or contains(., 'iographical information')
          or contains(., 'ample text') or contains(., 'Inhaltsverzeichnis')
          or contains(., 'Inhaltstext')]/.."/>
      <xsl:variable name="others" select="$thumbnails | $related"/>
      <xsl:variable name="own" select="$fields[count(. | $others) > count($others)]"/>
      <xsl:variable name="formats" select="$own/*[@code = 'q'][contains(., '/')]"/>
      <xsl:call-template name="s:links">
        <xsl:with-param name="files" select="$formats[not(contains(., 'html'))]/../*[@code = 'u']"/>
        <xsl:with-param name="unsorted" select="$own/*[@code = 'u']"/>
        <xsl:with-param name="thumbnails" select="$thumbnails/*[@code = 'u']"/>
      </xsl:call-template>
      <xsl:for-each select="$formats">
        <dc:format><xsl:value-of select="."/></dc:format>
      </xsl:for-each>
      <xsl:for-each select="$related[count(. | $thumbnails) > count($thumbnails)]/*[@code = 'u']">
        <dc:relation><xsl:call-template name="s:code"/></dc:relation>
      </xsl:for-each>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
