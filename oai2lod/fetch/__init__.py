"""The one HTTP client, for every source and link target."""

from oai2lod.fetch.client import Client
from oai2lod.fetch.failures import Retry
from oai2lod.fetch.response import Response
from oai2lod.fetch.settings import HttpSettings
from oai2lod.fetch.urls import public_url, with_query

__all__ = ["Client", "HttpSettings", "Response", "Retry", "public_url", "with_query"]
