"""Harvesting OAI-PMH repositories, broken ones too."""

from oai2lod.sources.oai.probing import Probe, probe
from oai2lod.sources.oai.source import OaiSource

__all__ = ["OaiSource", "Probe", "probe"]
