"""Records to RDF and to the XML formats of /oai."""
