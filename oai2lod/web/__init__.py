"""Pages, Linked Data, SPARQL and OAI-PMH. It only reads."""
