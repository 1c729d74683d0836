"""The `[graph]` table."""

from oai2lod.config.settings import Settings


class GraphSettings(Settings):
    """An outside SPARQL 1.1 server, in place of the built-in triple store."""
