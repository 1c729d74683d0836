"""Options and arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from oai2lod.errors import ConfigError

DEFAULT_CONFIG = Path("oai2lod.toml")

ConfigOption = Annotated[
    Path, typer.Option("-c", "--config", metavar="FILE", help="The config file.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Report as JSON.")]
SourcesArgument = Annotated[
    list[str] | None,
    typer.Argument(metavar="[SOURCE]...", help="Names from the config; all, if none is given."),
]


def duration(flag: str, text: str) -> float:
    """In seconds, from a time such as "90d"."""
    from oai2lod.config.types import seconds

    try:
        return seconds(text)
    except ValueError as error:
        raise ConfigError(f"{flag}: {error}") from None
