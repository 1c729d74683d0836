"""Harvest library metadata and republish it as web pages, Linked Data, SPARQL and OAI-PMH.

`__all__` is the whole public API. Its names load on first use, so that the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from oai2lod.api import Instance, open
    from oai2lod.errors import ConfigError, Oai2lodError, SourceError
    from oai2lod.formats.base import Format, NotOffered
    from oai2lod.linking.metrics import Metric
    from oai2lod.record import Native, Provenance, Record, SetInfo, Value
    from oai2lod.sources.base import Batch, Reading, Rejected, Source
    from oai2lod.steps.base import Context, Dropped, Step

__all__ = [
    "Batch",
    "ConfigError",
    "Context",
    "Dropped",
    "Format",
    "Instance",
    "Metric",
    "Native",
    "NotOffered",
    "Oai2lodError",
    "Provenance",
    "Reading",
    "Record",
    "Rejected",
    "SetInfo",
    "Source",
    "SourceError",
    "Step",
    "Value",
    "open",
]

# The lightest first.
_HOMES = (
    "errors",
    "record",
    "steps.base",
    "formats.base",
    "sources.base",
    "linking.metrics",
    "api",
)


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"oai2lod.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module 'oai2lod' has no attribute {name!r}")
