"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import atexit
import gc
import os
import sys
from functools import cache
from typing import Annotated, Any

import typer

from oai2lod.cli import (
    care,
    harvest,
    history,
    init,
    link,
    nodes,
    preview,
    quality,
    read,
    serve,
    status,
    user,
)
from oai2lod.cli.output import warn
from oai2lod.errors import DEBUG_VARIABLE, ConfigError, Oai2lodError, unexpected
from oai2lod.processes import PARENT_VARIABLE, end_with_parent, tune_for_batches

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    serve.serve,
    init.init,
    harvest.harvest,
    preview.preview,
    harvest.remap,
    link.link,
    read.export,
    read.query,
    status.status,
    harvest.withdraw,
    quality.quality,
    history.history,
    care.rollback,
    care.verify,
    care.backup,
    care.prune,
    care.ingest,
):
    app.command()(command)
nodes.register(app)
user.register(app)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"oai2lod {version('oai2lod')}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Harvest repositories and catalogues, and republish them as web pages, Linked Data, SPARQL
    and OAI-PMH. To begin: oai2lod serve https://your.repository/oai
    """


@cache
def _command() -> Any:
    return typer.main.get_command(app)


def main() -> None:
    """Exits with 0 when done, 1 when failed or incomplete, and 2 for wrong usage or config."""
    if parent := os.environ.pop(PARENT_VARIABLE, None):
        end_with_parent(int(parent))
    # Or Python would look through every module for cycles, only to end.
    atexit.register(gc.freeze)
    # A server has no batches, and its memory matters more.
    if sys.argv[1:2] != ["serve"]:
        tune_for_batches()
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            # ASCII is what cron and containers report when no locale is set.
            encoding = "utf-8" if stream.encoding.lower() in ("ascii", "ansi_x3.4-1968") else None
            reconfigure(encoding=encoding, errors="backslashreplace", line_buffering=True)
    try:
        _command()(prog_name="oai2lod")
    except Oai2lodError as error:
        warn(f"Error: {error}")
        sys.exit(2 if isinstance(error, ConfigError) else 1)
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE):
            raise
        warn(f"Error: {unexpected(error)}")
        sys.exit(1)
