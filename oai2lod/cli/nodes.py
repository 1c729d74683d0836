"""The commands that only an archive in PostgreSQL needs."""

from pathlib import Path
from typing import Annotated

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption
from oai2lod.cli.output import say, warn
from oai2lod.text import counted


def register(app: typer.Typer) -> None:
    """Add the commands."""
    app.command()(migrate)
    app.command("index-job", hidden=True)(index_job)


def migrate(
    folder: Annotated[
        Path | None,
        typer.Argument(metavar="[FOLDER]", help="A data folder or a backup.  [default: data_dir]"),
    ] = None,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Move an archive into the empty PostgreSQL database that the config names."""
    from rich.console import Console
    from rich.progress import Progress

    from oai2lod.jobs.preservation import migration
    from oai2lod.project import Project

    project, console = Project.load(config), Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_interactive) as bar:
        task = bar.add_task("Copying", total=None)
        name, count = migration.migrate(
            project,
            folder or project.data_dir,
            lambda done, total: bar.update(task, completed=done, total=total),
        )
    say(f"{name} now holds the archive, with {counted(count, 'published item')}.")
    if not folder:
        warn(f"{project.storage.file} is no longer used; delete it once the site runs well.")


def index_job(config: ConfigOption = DEFAULT_CONFIG) -> None:
    """Started by a server whose graph lacks the changes of other nodes."""
    from oai2lod.jobs.indexing import catching_up
    from oai2lod.project import Project

    catching_up.catch_up(Project.load(config))
