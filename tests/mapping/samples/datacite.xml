<resource xmlns="http://datacite.org/schema/kernel-4">
  <identifier identifierType="DOI">10.1234/ice</identifier>
  <creators>
    <creator><creatorName>Berg, Ida</creatorName><nameIdentifier nameIdentifierScheme="ORCID">0000-0002-1825-0097</nameIdentifier><affiliation>Polar Institute</affiliation></creator>
    <creator><givenName>Ola</givenName><familyName>Aas</familyName><nameIdentifier nameIdentifierScheme="ORCID">none</nameIdentifier></creator>
  </creators>
  <titles><title xml:lang="en">Ice cores</title><title xml:lang="en" titleType="Subtitle">raw data</title><title xml:lang="nb" titleType="TranslatedTitle">Iskjerner</title></titles>
  <publisher>Example Data</publisher>
  <publicationYear>2021</publicationYear>
  <resourceType resourceTypeGeneral="Image">Scan</resourceType>
  <contributors><contributor contributorType="Editor"><contributorName>Dahl, Per</contributorName></contributor></contributors>
  <dates><date dateType="Collected">2019/2020</date><date dateType="Issued">2021-03-04</date></dates>
  <relatedIdentifiers><relatedIdentifier relatedIdentifierType="DOI" relationType="IsPartOf">10.1234/all</relatedIdentifier></relatedIdentifiers>
  <rightsList><rights rightsURI="https://creativecommons.org/licenses/by/4.0/">CC BY</rights></rightsList>
  <descriptions><description descriptionType="Abstract">Two cores.<br/>One site.</description></descriptions>
  <geoLocations><geoLocation><geoLocationPlace>Svalbard</geoLocationPlace><geoLocationPoint><pointLongitude>15.6</pointLongitude><pointLatitude>78.2</pointLatitude></geoLocationPoint></geoLocation></geoLocations>
</resource>
