"""The `serve` command."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from oai2lod.cli.options import DEFAULT_CONFIG
from oai2lod.cli.output import warn
from oai2lod.errors import ConfigError

if TYPE_CHECKING:
    from oai2lod.config.server import ServerSettings


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def serve(
    location: Annotated[
        str | None,
        typer.Argument(
            metavar="[URL or FILE]", help="An OAI-PMH base URL or a file, to serve with no config."
        ),
    ] = None,
    port: Annotated[
        int | None, typer.Option("-p", "--port", min=0, max=65535, help="[default: 2020]")
    ] = None,
    base_url: Annotated[
        str | None, typer.Option("-b", "--base-url", metavar="URL", help="The public address.")
    ] = None,
    host: Annotated[
        str | None, typer.Option("--host", help="Where to listen.  [default: 127.0.0.1]")
    ] = None,
    workers: Annotated[int, typer.Option("--workers", min=1, help="Web processes.")] = 1,
    no_harvest: Annotated[
        bool, typer.Option("--no-harvest", help="Serve what is there, and run no schedule.")
    ] = False,
    config: Annotated[
        Path | None,
        typer.Option("-c", "--config", metavar="FILE", help=f"[default: {DEFAULT_CONFIG}]"),
    ] = None,
) -> None:
    """Serve the site, and harvest each source when it is due."""
    from oai2lod.cli.spelling import objection
    from oai2lod.cli.starter import config_for_serving
    from oai2lod.config.server import ServerSettings
    from oai2lod.project import Project
    from oai2lod.web import server

    if location and config:
        raise ConfigError("give either a URL or file to serve, or a config, but not both")
    path = config_for_serving(location) if location else config or DEFAULT_CONFIG
    project = Project.load(path)
    flags = {"port": port, "base_url": base_url, "host": host}
    given = {name: value for name, value in flags.items() if value is not None}
    table = project.config.server.model_dump() | given
    # The other flags have been checked already.
    if reason := objection(ServerSettings, table):
        raise ConfigError(f"--base-url: {reason}")
    settings = ServerSettings.model_validate(table)
    logging.getLogger("oai2lod").addHandler(_Warnings())

    def announce(settings: "ServerSettings") -> None:
        local = settings.model_copy(update={"base_url": None}).base
        public = f", for {settings.base}" if settings.base != local else ""
        warn(f"Serving on {local}{public} (Ctrl-C stops it)")
        if location:
            warn(f"The config and the data are in {path.parent}")
        if settings.host in ("0.0.0.0", "::") and not settings.base_url:
            warn("For links to work from other machines, give the site's address with -b.")

    try:
        server.serve(project, settings, workers, not no_harvest, announce)
    finally:
        from rich.console import Console

        # A job that was ended under its progress bar has left the cursor hidden.
        Console(stderr=True).show_cursor()
