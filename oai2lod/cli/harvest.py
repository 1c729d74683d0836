"""The commands that write: harvest, remap and withdraw."""

from typing import Annotated

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption, JsonOption, SourcesArgument
from oai2lod.cli.output import warn


def harvest(
    sources: SourcesArgument = None,
    full: Annotated[
        bool, typer.Option("--full", help="Read everything, and delete what is no longer there.")
    ] = False,
    allow_deletions: Annotated[
        bool, typer.Option("--allow-deletions", help="Even if over half of a source is gone.")
    ] = False,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Harvest once. A running server shows the result."""
    from oai2lod.cli.progress import reported
    from oai2lod.project import Project

    project = Project.load(config)
    names = project.chosen(sources)
    if not names:
        warn(f"{config} has no sources yet; add a table such as [sources.library].")
    with reported(project, as_json) as session:
        for name in names:
            session.harvest(name, full, allow_deletions)


def remap(
    sources: SourcesArgument = None,
    outdated: Annotated[
        bool, typer.Option("--outdated", help="Only what a change to the config has outdated.")
    ] = False,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Apply stylesheets, steps and sets again, offline."""
    from oai2lod.cli.progress import reported
    from oai2lod.jobs.session import compact, outdated_sources
    from oai2lod.project import Project

    project = Project.load(config)
    names = project.chosen(sources)
    with reported(project, as_json) as session:
        wanted = outdated_sources(project, session.archive) if outdated else names
        for name in filter(wanted.__contains__, names):
            session.remap(name, everything=not outdated)
    compact(project)


def withdraw(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help="Its name in the config before.")],
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Unpublish a source that has left the config."""
    from oai2lod.cli.progress import reported
    from oai2lod.project import Project

    with reported(Project.load(config), as_json) as session:
        session.withdraw(source)
