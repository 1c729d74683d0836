"""Harvest library metadata and republish it as web pages, Linked Data, SPARQL and OAI-PMH."""
