"""The commands that look after the archive."""

import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption, JsonOption, SourcesArgument, duration
from oai2lod.cli.output import counts_in_words, one_line, say, say_json, warn
from oai2lod.errors import ConfigError, Oai2lodError
from oai2lod.text import counted

if TYPE_CHECKING:
    from oai2lod.archive.database import Archive
    from oai2lod.jobs.preservation.verify import Verdict
    from oai2lod.project import Project

DryRunOption = Annotated[bool, typer.Option("--dry-run", help="Only say what it would do.")]
_PROBLEMS_SHOWN = 10


def _existing(project: "Project") -> "closing[Archive]":
    """An archive that was made just now would pass every check, and make an empty backup."""
    from oai2lod.archive.database import Archive

    if not Archive.exists(project.storage):
        place = "the database" if project.storage.database else project.data_dir
        raise Oai2lodError(f"there is no archive in {place}")
    return closing(Archive(project.storage))


def rollback(
    given: Annotated[str, typer.Argument(metavar="RUN", help="A number that `history` lists.")],
    dry_run: DryRunOption = False,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Take back a harvest or remap, as a new change."""
    from oai2lod.cli.progress import reported
    from oai2lod.jobs.preservation import rollback as job
    from oai2lod.project import Project

    if not (given.isascii() and given.isdigit() and len(given) < 100):
        raise ConfigError("give a run's number, which `oai2lod history` lists")
    project, run = Project.load(config), int(given)
    with _existing(project) as archive:
        plan = job.plan(project, archive, run) if dry_run else None
    if plan is None:
        with reported(project, as_json) as session:
            job.roll_back(session, run)
        return
    if as_json:
        say_json(plan.as_json())
        return
    total = plan.counts[job.Way.RESTORE] + plan.counts[job.Way.REMAP]
    counts = counts_in_words({"items": total, "sets": len(plan.sets)})
    say(f"Of run {run} ({plan.run.source}, {plan.run.kind}) it would take back {counts}.")
    if plan.left:
        say(f"{plan.left}.")


def verify(
    package: Annotated[
        Path | None,
        typer.Argument(
            metavar="[PACKAGE]", help="A submission zip, to check in place of the archive."
        ),
    ] = None,
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="First make the graph and the indexes anew.")
    ] = False,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Check fixity, and that the graph and the search index agree with the archive."""
    if package:
        if rebuild:
            raise ConfigError("--rebuild is for the archive, so name no package")
        _verify_package(package, config, as_json)
        return
    from oai2lod.jobs.preservation import verify as job
    from oai2lod.project import Project

    project = Project.load(config)
    with _existing(project) as archive:
        verdict = job.stored(archive)
        if verdict.is_sound:
            if rebuild:
                job.rebuild(project, archive)
            verdict.checks += job.derived(project, archive)
    if as_json:
        checks = [
            {"name": each.name, "derived": each.is_derived, "count": each.count}
            | {"problems": each.problems, "skipped": each.skipped or None}
            for each in verdict.checks
        ]
        say_json({"sound": verdict.is_sound, **vars(verdict), "checks": checks})
    else:
        _show_verdict(verdict)
    if not verdict.is_sound:
        raise typer.Exit(1)


def _show_verdict(verdict: "Verdict") -> None:
    say(counts_in_words({name: n for name, n in vars(verdict).items() if name != "checks"}))
    for check in verdict.checks:
        found = counted(check.count, "problem") if check.count else "ok"
        say(f"{check.name}: {(check.skipped and f'not checked, as {check.skipped}') or found}")
        for problem in check.problems[:_PROBLEMS_SHOWN]:
            say(f"  {one_line(problem)}")
    if any(check.count and not check.is_derived for check in verdict.checks):
        warn("The archive itself is damaged, so nothing was compared with it. Restore a backup.")
    elif any(check.count for check in verdict.checks):
        warn("The archive is whole; `oai2lod verify --rebuild` makes the rest anew from it.")


def _verify_package(file: Path, config: Path, as_json: bool) -> None:
    """A provider can do this with no config."""
    from oai2lod.project import Project
    from oai2lod.sources.package import DEFAULT_MAX_SIZE, PackageSource
    from oai2lod.sources.package.submission import check

    has_config = config != DEFAULT_CONFIG or config.exists()
    readers = [s.reader for s in Project.load(config).config.sources.values()] if has_config else []
    limits = [reader.max_size for reader in readers if isinstance(reader, PackageSource)]
    report = check(file, file.name, max(limits, default=DEFAULT_MAX_SIZE))
    if as_json:
        say_json(report.as_json())
    else:
        say(report.summary if report.accepted else f"{report.name} is rejected:")
        for line in (*report.problems, *(f"{n} is not in the manifest" for n in report.unlisted)):
            say(f"  {one_line(line, 1000)}")
    if not report.accepted:
        raise typer.Exit(1)


def backup(
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FOLDER]",
            help="A new or empty folder.  [default: backups/DATE-TIME beside the config]",
        ),
    ] = None,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Copy the archive as it is now, while the server runs. The copy is a data folder."""
    from oai2lod.jobs.preservation import care
    from oai2lod.project import Project

    project = Project.load(config)
    folder = folder or project.path.parent / "backups" / time.strftime("%Y-%m-%d-%H%M%S")
    with _existing(project) as archive:
        care.backup(archive, folder)
    say(str(folder))
    if project.storage.database:
        warn("To restore it, name an empty `database` and run `oai2lod migrate` on that folder.")
    else:
        warn("To restore it, stop the server and put a copy of that folder in place of `data_dir`.")


def prune(
    sources: SourcesArgument = None,
    keep: Annotated[
        int | None,
        typer.Option("--keep", metavar="N", min=1, help="Keep the last N versions of each item."),
    ] = None,
    older_than: Annotated[
        str | None,
        typer.Option(
            "--older-than", metavar="TIME", help="Keep what was replaced within, say, 90d."
        ),
    ] = None,
    dry_run: DryRunOption = False,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Remove the content of old versions for good. Their events stay."""
    from oai2lod.cli.progress import Terminal
    from oai2lod.jobs.preservation import care
    from oai2lod.project import Project

    if keep is None and older_than is None:
        raise ConfigError("say what to keep, with --keep N, --older-than TIME, or both")
    age = 0 if older_than is None else duration("--older-than", older_than)
    with _existing(Project.load(config)) as archive:
        names = care.stored_sources(archive, sources or [])
        counts = care.prune(archive, names, keep or 1, age, Terminal(as_json), dry_run)
    if as_json:
        say_json(counts)
    else:
        say(f"{'It would prune' if dry_run else 'Pruned'}: {counts_in_words(counts)}")


def ingest(
    bag: Annotated[Path, typer.Argument(metavar="BAG", help="A folder or a zip.")],
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Take in what `export --format bagit` wrote, with its whole history."""
    from oai2lod.jobs.preservation import bags
    from oai2lod.jobs.session import indexed, opened
    from oai2lod.project import Project

    project = Project.load(config)
    with closing(opened(project)) as archive:
        names, count = bags.ingest(archive, bag)
    for base in project.bases():
        indexed(project, base)
    say(f"Ingested {counted(count, 'item')} of {', '.join(names) or 'no source'}.")
    if missing := [name for name in names if name not in project.config.sources]:
        warn(f"To harvest or remap them, add to {project.path.name}: {', '.join(missing)}")
