"""Options and arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_CONFIG = Path("oai2lod.toml")

ConfigOption = Annotated[
    Path, typer.Option("-c", "--config", metavar="FILE", help="The config file.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Report as JSON.")]
SourcesArgument = Annotated[
    list[str] | None,
    typer.Argument(metavar="[SOURCE]...", help="Names from the config; all, if none is given."),
]
