"""The `init` command."""

from typing import Annotated

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption
from oai2lod.cli.output import say
from oai2lod.errors import ConfigError


def init(
    location: Annotated[
        str | None, typer.Argument(metavar="[URL or FILE]", help="The source to look at.")
    ] = None,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Look at a source, and write a commented config for it."""
    from oai2lod.cli.starter import starting_config

    if config.exists():
        raise ConfigError(f"{config} exists already; name another file with -c")
    text = starting_config(location, config.absolute().parent)
    config.parent.mkdir(parents=True, exist_ok=True)
    config.write_text(text, encoding="utf-8")
    option = "" if config == DEFAULT_CONFIG else f" -c {config}"
    say(f"Wrote {config}. Edit it as you like, and then run: oai2lod serve{option}")
