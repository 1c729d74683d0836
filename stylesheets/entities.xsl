<?xml version="1.0" encoding="UTF-8"?>
<!-- Agents, concepts and places, and the IRIs that authorities give them. Part of common.xsl. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:s="urn:oai2lod:stylesheet"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:relators="http://id.loc.gov/vocabulary/relators/"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#"
    xmlns:wgs84_pos="http://www.w3.org/2003/01/geo/wgs84_pos#"
    exclude-result-prefixes="s">

  <!-- Roles in words, with their MARC relator codes. -->
  <xsl:variable name="s:relators" select="concat(
      ' author=aut joint_author=aut autor=aut auteur=aut autore=aut verfasser=aut verfasserin=aut',
      ' verf=aut creator=cre artist=art composer=cmp photographer=pht cartographer=ctg',
      ' architect=arc sculptor=scl inventor=inv dissertant=dis interviewee=ive interviewer=ivr',
      ' editor=edt ed=edt eds=edt joint_ed=edt hrsg=edt herausgeber=edt herausgeberin=edt',
      ' translator=trl tr=trl trans=trl übers=trl übersetzer=trl übersetzerin=trl',
      ' illustrator=ill ill=ill illus=ill compiler=com comp=com engraver=egr lithographer=ltg',
      ' printer=prt publisher=pbl issuing_body=isb director=drt producer=pro performer=prf',
      ' narrator=nrt actor=act addressee=rcp recipient=rcp collector=col funder=fnd sponsor=spn',
      ' advisor=ths thesis_advisor=ths supervisor=ths degree_supervisor=dgs degree_grantor=dgg',
      ' degree_granting_institution=dgg former_owner=fmo owner=own donor=dnr repository=rps',
      ' copyright_holder=cph contributor=ctb ')"/>
  <xsl:variable name="s:creating-roles" select="' aut cre art cmp pht ctg arc scl inv dis ive '"/>
  <!-- These had no part in making the item. -->
  <xsl:variable name="s:owning-roles" select="' fmo own dnr rps cph '"/>
  <xsl:variable name="s:authorities" select="concat(
      ' orcid=https://orcid.org/ ror=https://ror.org/ isni=https://isni.org/isni/',
      ' gnd=https://d-nb.info/gnd/ de-588=https://d-nb.info/gnd/ viaf=http://viaf.org/viaf/',
      ' wikidata=http://www.wikidata.org/entity/ doi=https://doi.org/',
      ' crossref_funder_id=https://doi.org/ handle=https://hdl.handle.net/',
      ' hdl=https://hdl.handle.net/ arxiv=https://arxiv.org/abs/',
      ' pmid=https://pubmed.ncbi.nlm.nih.gov/ aat=http://vocab.getty.edu/aat/',
      ' tgn=http://vocab.getty.edu/tgn/ ulan=http://vocab.getty.edu/ulan/ ')"/>

  <!-- The URL for an identifier in a scheme such as ORCID or DOI; nothing if there is none. -->
  <xsl:template name="s:iri">
    <xsl:param name="id" select="."/>
    <xsl:param name="scheme"/>
    <xsl:variable name="text" select="normalize-space($id)"/>
    <xsl:variable name="base">
      <xsl:call-template name="s:lookup">
        <xsl:with-param name="table" select="$s:authorities"/>
        <xsl:with-param name="key" select="$scheme"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:variable name="label"
        select="translate(concat($scheme, ':'), $s:upper, $s:lower)"/>
    <xsl:variable name="site" select="substring-after($base, '://')"/>
    <xsl:choose>
      <xsl:when test="starts-with($text, 'http://') or starts-with($text, 'https://')">
        <xsl:value-of select="$text"/>
      </xsl:when>
      <xsl:when test="not($site and $text)"/>
      <xsl:when test="contains($text, $site)">
        <xsl:value-of select="concat($base, substring-after($text, $site))"/>
      </xsl:when>
      <xsl:when test="starts-with(translate($text, $s:upper, $s:lower), $label)">
        <xsl:call-template name="s:iri">
          <xsl:with-param name="id" select="substring-after($text, ':')"/>
          <xsl:with-param name="scheme" select="$scheme"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$label = 'isni:'">
        <xsl:value-of select="concat($base, translate($text, ' ', ''))"/>
      </xsl:when>
      <!-- "n/a" and its like are no identifiers, and all their bearers are not one person. -->
      <xsl:when test="not(contains($text, ' ')) and translate($text, '123456789', '') != $text">
        <xsl:value-of select="$base"/>
        <xsl:call-template name="s:escaped">
          <xsl:with-param name="text" select="$text"/>
        </xsl:call-template>
      </xsl:when>
    </xsl:choose>
  </xsl:template>

  <!-- Some DOIs have a # or ?, which would end the path of their URL. -->
  <xsl:template name="s:escaped">
    <xsl:param name="text"/>
    <xsl:variable name="plain"
        select="substring-before(concat(translate($text, '?', '#'), '#'), '#')"/>
    <xsl:variable name="rest" select="substring($text, string-length($plain) + 1)"/>
    <xsl:value-of select="$plain"/>
    <xsl:if test="$rest">
      <xsl:value-of select="substring('%3F%23', 1 + 3 * starts-with($rest, '#'), 3)"/>
      <xsl:call-template name="s:escaped">
        <xsl:with-param name="text" select="substring($rest, 2)"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- The relator codes of nodes that hold roles as codes, URIs or words, each before a space. -->
  <xsl:template name="s:roles">
    <xsl:param name="roles"/>
    <xsl:for-each select="$roles[normalize-space()]">
      <xsl:variable name="known">
        <xsl:call-template name="s:lookup">
          <xsl:with-param name="table" select="$s:relators"/>
          <xsl:with-param name="key" select="."/>
        </xsl:call-template>
      </xsl:variable>
      <xsl:variable name="text" select="translate(normalize-space(), $s:upper, $s:lower)"/>
      <xsl:variable name="code" select="translate(concat(substring-after($text, '/relators/'),
          substring($text, 1 div not(contains($text, '/')))), '.', '')"/>
      <xsl:choose>
        <xsl:when test="string($known)"><xsl:value-of select="$known"/></xsl:when>
        <!-- Where words are expected, three letters may as well be an abbreviation. -->
        <xsl:when test="string-length($code) = 3 and not(translate($code, $s:lower, ''))
            and (not(@code = 'e' or @code = 'j' or @type = 'text')
              or contains($s:relators, concat('=', $code, ' ')))">
          <xsl:value-of select="$code"/>
        </xsl:when>
        <!-- A role, but none that we know. -->
        <xsl:otherwise>?</xsl:otherwise>
      </xsl:choose>
      <xsl:text> </xsl:text>
    </xsl:for-each>
  </xsl:template>

  <!-- The Dublin Core element for codes from s:roles: creator, contributor, publisher or none. -->
  <xsl:template name="s:element-for">
    <xsl:param name="codes"/>
    <xsl:param name="so-far"/>
    <xsl:variable name="code" select="concat(' ', substring-before($codes, ' '), ' ')"/>
    <xsl:choose>
      <xsl:when test="not(string($codes))"><xsl:value-of select="$so-far"/></xsl:when>
      <xsl:when test="contains($s:creating-roles, $code)">creator</xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="s:element-for">
          <xsl:with-param name="codes" select="substring-after($codes, ' ')"/>
          <xsl:with-param name="so-far">
            <xsl:choose>
              <xsl:when test="$code = ' pbl ' or $so-far = 'publisher'">publisher</xsl:when>
              <xsl:when test="contains($s:owning-roles, $code)">
                <xsl:value-of select="$so-far"/>
              </xsl:when>
              <xsl:otherwise>contributor</xsl:otherwise>
            </xsl:choose>
          </xsl:with-param>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- A name under each of its roles that says more than Dublin Core does. -->
  <xsl:template name="s:relators">
    <xsl:param name="name"/>
    <xsl:param name="codes"/>
    <xsl:variable name="code" select="substring-before($codes, ' ')"/>
    <xsl:variable name="rest" select="substring-after($codes, ' ')"/>
    <xsl:if test="$code">
      <xsl:if test="not(contains(concat('? aut cre ctb pbl oth ', $rest), $code))">
        <xsl:element name="relators:{$code}"><xsl:value-of select="$name"/></xsl:element>
      </xsl:if>
      <xsl:call-template name="s:relators">
        <xsl:with-param name="name" select="$name"/>
        <xsl:with-param name="codes" select="$rest"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!--
    A name or heading as text in dc:{element}, and its authority IRI, if it has one, as a labelled
    node in dcterms:{element}. `details` are further properties of that node.
  -->
  <xsl:template name="s:entity">
    <xsl:param name="element"/>
    <xsl:param name="class" select="'skos:Concept'"/>
    <xsl:param name="label" select="normalize-space()"/>
    <xsl:param name="iri"/>
    <xsl:param name="details"/>
    <xsl:if test="string($element)">
      <xsl:element name="dc:{$element}">
        <xsl:choose>
          <xsl:when test="$element != 'creator' and contains($label, '://')">
            <xsl:call-template name="s:value">
              <xsl:with-param name="text" select="$label"/>
            </xsl:call-template>
          </xsl:when>
          <xsl:otherwise>
            <xsl:call-template name="s:text">
              <xsl:with-param name="text" select="$label"/>
            </xsl:call-template>
          </xsl:otherwise>
        </xsl:choose>
      </xsl:element>
      <xsl:if test="contains($iri, ':')">
        <xsl:element name="dcterms:{$element}">
          <xsl:call-template name="s:node">
            <xsl:with-param name="class" select="$class"/>
            <xsl:with-param name="label" select="$label"/>
            <xsl:with-param name="iri" select="$iri"/>
            <xsl:with-param name="details" select="$details"/>
          </xsl:call-template>
        </xsl:element>
      </xsl:if>
    </xsl:if>
  </xsl:template>

  <!-- A place by its name, and as a node if it has an IRI or WGS 84 coordinates. -->
  <xsl:template name="s:place">
    <xsl:param name="as" select="'dcterms:spatial'"/>
    <xsl:param name="label" select="normalize-space()"/>
    <xsl:param name="iri"/>
    <xsl:param name="lat"/>
    <xsl:param name="long"/>
    <xsl:variable name="y" select="translate(normalize-space($lat), '+', '')"/>
    <xsl:variable name="x" select="translate(normalize-space($long), '+', '')"/>
    <xsl:variable name="located" select="$y * $y &lt;= 90 * 90 and $x * $x &lt;= 180 * 180"/>
    <xsl:element name="{$as}">
      <xsl:call-template name="s:value">
        <xsl:with-param name="text" select="$label"/>
      </xsl:call-template>
    </xsl:element>
    <xsl:if test="$located or contains($iri, ':')">
      <xsl:element name="{$as}">
        <xsl:call-template name="s:node">
          <xsl:with-param name="class" select="'edm:Place'"/>
          <xsl:with-param name="iri" select="$iri"/>
          <xsl:with-param name="label">
            <xsl:value-of select="$label"/>
            <xsl:if test="$located and not(string($label))">
              <xsl:value-of select="concat($y, ', ', $x)"/>
            </xsl:if>
          </xsl:with-param>
          <xsl:with-param name="details">
            <xsl:if test="$located">
              <wgs84_pos:lat><xsl:value-of select="$y"/></wgs84_pos:lat>
              <wgs84_pos:long><xsl:value-of select="$x"/></wgs84_pos:long>
            </xsl:if>
          </xsl:with-param>
        </xsl:call-template>
      </xsl:element>
    </xsl:if>
  </xsl:template>

  <!-- An area, in DCMI Box notation. -->
  <xsl:template name="s:box">
    <xsl:param name="north"/>
    <xsl:param name="east"/>
    <xsl:param name="south"/>
    <xsl:param name="west"/>
    <xsl:if test="string(number($north) + number($east) + number($south) + number($west)) != 'NaN'">
      <dcterms:spatial rdf:datatype="http://purl.org/dc/terms/Box">
        <xsl:value-of select="concat('northlimit=', number($north), '; eastlimit=', number($east),
            '; southlimit=', number($south), '; westlimit=', number($west))"/>
      </dcterms:spatial>
    </xsl:if>
  </xsl:template>

  <xsl:template name="s:node">
    <xsl:param name="class"/>
    <xsl:param name="label"/>
    <xsl:param name="iri"/>
    <xsl:param name="details"/>
    <xsl:element name="{$class}">
      <xsl:if test="contains($iri, ':')">
        <xsl:attribute name="rdf:about"><xsl:value-of select="$iri"/></xsl:attribute>
      </xsl:if>
      <skos:prefLabel>
        <xsl:call-template name="s:text">
          <xsl:with-param name="text" select="$label"/>
        </xsl:call-template>
      </skos:prefLabel>
      <xsl:copy-of select="$details"/>
    </xsl:element>
  </xsl:template>
</xsl:stylesheet>
