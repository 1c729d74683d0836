"""The SPARQL index, and the only code that opens the triple store."""
