"""The archive's tables. A change here needs a migration in `migrations/`."""

from oai2lod.archive.schema import core, history, indexes, linking, users
from oai2lod.archive.schema.base import metadata

__all__ = ["FORMAT", "core", "history", "indexes", "linking", "metadata", "users"]

# The newest migration.
FORMAT = "1"
