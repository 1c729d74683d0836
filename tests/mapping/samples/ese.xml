<record xmlns="http://www.europeana.eu/schemas/ese/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">
  <dc:title>Brooch</dc:title>
  <dcterms:created>-0300</dcterms:created>
  <unstored>fibula</unstored>
  <object>https://museum.example.org/1-small.jpg</object>
  <provider>Example Aggregator</provider>
  <type>image</type>
  <rights>http://rightsstatements.org/vocab/InC/1.0/</rights>
  <dataProvider>Example Museum</dataProvider>
  <isShownBy>https://museum.example.org/a brooch.jpg</isShownBy>
  <isShownAt>https://museum.example.org/1</isShownAt>
</record>
