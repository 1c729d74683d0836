<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:edm="http://www.europeana.eu/schemas/edm/" xmlns:ore="http://www.openarchives.org/ore/terms/" xmlns:skos="http://www.w3.org/2004/02/skos/core#" xmlns:geo="http://www.w3.org/2003/01/geo/wgs84_pos">
  <edm:ProvidedCHO rdf:about="https://museum.example.org/object/7">
    <dc:title xml:lang="nl">Gezicht op Delft</dc:title>
    <dc:creator rdf:resource="https://names.example.org/vermeer"/>
    <dc:subject rdf:resource="https://terms.example.org/townscape"/>
    <dcterms:created>1661</dcterms:created>
    <dcterms:spatial rdf:resource="place/1"/>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <edm:WebResource rdf:about="https://museum.example.org/7.jpg"><dc:format>image/jpeg</dc:format></edm:WebResource>
  <edm:Agent rdf:about="https://names.example.org/vermeer">
    <skos:prefLabel xml:lang="ru">Ян Вермеер</skos:prefLabel>
    <skos:prefLabel xml:lang="en">Johannes Vermeer</skos:prefLabel>
  </edm:Agent>
  <edm:Place rdf:about="place/1"><geo:lat>52.01</geo:lat><geo:long>4.36</geo:long><skos:prefLabel>Delft</skos:prefLabel></edm:Place>
  <skos:Concept rdf:about="https://terms.example.org/townscape">
    <skos:prefLabel xml:lang="en">townscape</skos:prefLabel>
    <skos:broader rdf:resource="https://terms.example.org/view"/>
  </skos:Concept>
  <skos:Concept rdf:about="https://terms.example.org/view">
    <skos:prefLabel xml:lang="en">view</skos:prefLabel>
    <skos:narrower rdf:resource="https://terms.example.org/townscape"/>
  </skos:Concept>
  <ore:Aggregation rdf:about="https://museum.example.org/aggregation/7">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/7"/>
    <edm:dataProvider>Example Museum</edm:dataProvider>
    <edm:isShownBy rdf:resource="https://museum.example.org/7.jpg"/>
    <edm:rights rdf:resource="http://creativecommons.org/publicdomain/mark/1.0/"/>
  </ore:Aggregation>
  <edm:EuropeanaAggregation rdf:about="https://portal.example.org/7">
    <edm:aggregatedCHO rdf:resource="https://museum.example.org/object/7"/>
    <edm:rights rdf:resource="http://rightsstatements.org/vocab/CNE/1.0/"/>
  </edm:EuropeanaAggregation>
</rdf:RDF>
