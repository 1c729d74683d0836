"""The `init` command."""

from pathlib import Path
from typing import Annotated

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption
from oai2lod.cli.output import one_line, say, warn
from oai2lod.errors import ConfigError


def init(
    location: Annotated[
        str | None,
        typer.Argument(
            metavar="[URL or FILE]",
            help="The source to look at, or an N3 config of the OAI2LOD Server of 2008.",
        ),
    ] = None,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Look at a source, and write a commented config for it."""
    from oai2lod.cli.moving import converted
    from oai2lod.cli.old_config import is_old_config
    from oai2lod.cli.starter import starting_config

    if config.exists():
        raise ConfigError(f"{config} exists already; name another file with -c")
    folder = config.absolute().parent
    if location and "://" not in location and is_old_config(Path(location)):
        text, left = converted(Path(location), folder)
        for each in left:
            warn(f"Not carried over: {one_line(each, 600)}")
    else:
        text = starting_config(location, folder)
    config.parent.mkdir(parents=True, exist_ok=True)
    config.write_text(text, encoding="utf-8")
    option = "" if config == DEFAULT_CONFIG else f" -c {config}"
    say(f"Wrote {config}. Edit it as you like, and then run: oai2lod serve{option}")
