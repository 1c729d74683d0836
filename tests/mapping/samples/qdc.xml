<qualifieddc xmlns="http://dspace.org/qualifieddc/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">
  <dcterms:title>Harbour at low tide</dcterms:title>
  <dcterms:creator>Lind, Eva</dcterms:creator>
  <dcterms:modified>2020-02-02</dcterms:modified>
  <dcterms:issued>1931</dcterms:issued>
  <dcterms:abstract xml:lang="en">Boats on the mud.</dcterms:abstract>
  <dcterms:license>https://creativecommons.org/licenses/by/4.0/</dcterms:license>
  <dcterms:provenance>Submitted by Eva Lind (eva@example.org)</dcterms:provenance>
  <dcterms:provenance>Given by the artist.</dcterms:provenance>
</qualifieddc>
