"""The `[cluster]` table."""

from oai2lod.config.settings import Settings


class ClusterSettings(Settings):
    """A Dask cluster, in place of local worker processes."""
