"""Keeping the SPARQL index, built in or outside, in step with the archive."""
