<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:title xml:lang="de">Kinder- und Hausmärchen</dc:title>
  <dc:creator>Grimm, Wilhelm</dc:creator>
  <dc:creator>Grimm, Jacob</dc:creator>
  <dc:date>1812</dc:date>
  <dc:identifier>https://books.example.org/1812</dc:identifier>
</oai_dc:dc>
