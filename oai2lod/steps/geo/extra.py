"""The libraries of the extra `geo`, which is installed only on request."""

from importlib.util import find_spec

from oai2lod.errors import ConfigError


def require(package: str, purpose: str) -> None:
    if find_spec(package) is None:
        raise ConfigError(f'{purpose} needs the extra "geo": pip install "oai2lod[geo]"')
