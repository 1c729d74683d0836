"""What every part builds its settings from."""

from oai2lod.config.files import resolve_path, watch, watched
from oai2lod.config.settings import Settings, mistake, plugin, plugin_names, suggestion
from oai2lod.config.types import (
    ConfigPath,
    Duration,
    ExistingFile,
    FieldName,
    HttpUrl,
    Many,
    Size,
)

__all__ = [
    "ConfigPath",
    "Duration",
    "ExistingFile",
    "FieldName",
    "HttpUrl",
    "Many",
    "Settings",
    "Size",
    "mistake",
    "plugin",
    "plugin_names",
    "resolve_path",
    "suggestion",
    "watch",
    "watched",
]
