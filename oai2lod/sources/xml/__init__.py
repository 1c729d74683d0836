"""XML files."""

from oai2lod.sources.xml.source import XmlSource

__all__ = ["XmlSource"]
