"""The console at /admin."""

from oai2lod.web.admin.console import Console

__all__ = ["Console"]
