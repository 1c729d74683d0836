"""The `locate` step: coordinates in any notation and system become places in WGS 84."""

from oai2lod.steps.geo.step import Locate

__all__ = ["Locate"]
