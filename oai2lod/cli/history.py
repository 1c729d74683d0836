"""The `history` command."""

import sys
from contextlib import closing
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import unquote

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption, JsonOption
from oai2lod.cli.output import counts_in_words, one_line, say, say_json
from oai2lod.errors import ConfigError, Oai2lodError

if TYPE_CHECKING:
    from oai2lod.archive.database import Connection
    from oai2lod.project import Project

_RUNS_SHOWN = 30


def history(
    name: Annotated[
        str,
        typer.Argument(
            metavar="[ID]",
            help="An item's identifier, address or own id. A source's name lists all its runs,"
            " and nothing lists the latest of every source.",
        ),
    ] = "",
    format: Annotated[
        str,
        typer.Option(
            "--format", help="The item's events as premis (XML), ttl, nt, rdfxml or jsonld."
        ),
    ] = "",
    native: Annotated[
        int | None, typer.Option("--native", metavar="N", help="The item's Nth native record.")
    ] = None,
    stored: Annotated[
        str, typer.Option("--stored", metavar="HASH", help="A recipe, or a file that one names.")
    ] = "",
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Show an item's versions and how they differ, or the runs."""
    from oai2lod.archive import runs
    from oai2lod.jobs.preservation import history as job
    from oai2lod.jobs.session import opened
    from oai2lod.project import Project

    if sum((bool(format), native is not None, as_json, bool(stored))) > 1:
        raise ConfigError("give only one of --format, --native, --json and --stored")
    if stored and name:
        raise ConfigError("--stored takes a hash, and no ID")
    project = Project.load(config)
    with closing(opened(project)) as archive, archive.reading() as connection:
        sources = list({*project.config.sources, *runs.every_source(connection)})
        if stored:
            _write(_stored(connection, stored))
        elif (not name or name in sources) and not format and native is None:
            _show_runs(connection, name, as_json)
        elif native is not None:
            payload = job.native(connection, _identifier(connection, sources, name), native)
            if payload is None:
                raise Oai2lodError(f"{name} has no native record {native}, or it has been pruned")
            _write(payload + b"\n")
        elif told := job.of(connection, _identifier(connection, sources, name)):
            if format:
                _write(_premis(project, told, format))
            elif as_json:
                say_json(told)
            else:
                _show(told)


def _write(content: bytes) -> None:
    if sys.stdout.isatty():
        say(content.decode(errors="backslashreplace").rstrip("\n"))
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()


def _stored(connection: "Connection", digest: str) -> bytes:
    from oai2lod.archive import documents

    content = documents.get(connection, dict(documents.described(connection)).get(digest, digest))
    if content is None:
        raise Oai2lodError(f'no recipe or file has the hash "{digest}"')
    return content


def _identifier(connection: "Connection", sources: list[str], name: str) -> str:
    from oai2lod.archive import versions

    if not name:
        raise ConfigError("name an item")
    name = name.encode(errors="replace").decode()
    for identifier in (name, unquote(name.partition("/item/")[2])):
        if (past := versions.past_of(connection, identifier)) and past.versions:
            return identifier
    found = versions.identifiers_of_key(connection, sources, name)
    if len(found) > 1:
        raise ConfigError(f'several items have the id "{name}"; name one of {", ".join(found)}')
    if not found:
        raise Oai2lodError(f'the archive has no item or source "{name}"')
    return found[0]


def _premis(project: "Project", told: dict[str, Any], format: str) -> bytes:
    from oai2lod.formats import rdf
    from oai2lod.jobs.preservation import premis

    base = project.bases()[0]
    if format.lower() == "premis":
        return premis.xml(told, base)
    if not (syntax := rdf.syntax_named(format)):
        raise ConfigError(f"a history can be written as premis, {', '.join(rdf.SYNTAXES)}")
    return rdf.convert(premis.ntriples(told, base), syntax.name, base)


def _show_runs(connection: "Connection", source: str, as_json: bool) -> None:
    from oai2lod.archive import runs
    from oai2lod.jobs.status import run_as_json

    found = runs.recent(
        connection, [source] if source else None, None, None if source else _RUNS_SHOWN
    )
    undone = runs.undone(connection)
    reports = [
        run_as_json(run, notes=False) | {"user": run.user or None, "undone_by": undone.get(run.id)}
        for run in found
    ]
    if as_json:
        say_json(reports)
        return
    for run, report in zip(found, reports, strict=True):
        what = f"{run.kind} of run {run.undoes}" if run.undoes else run.kind
        parts = [
            counts_in_words({name: count for name, count in run.counts.items() if count}),
            run.outcome if run.outcome != runs.COMPLETE else "",
            run.user and f"for {run.user}",
            f"rolled back by run {undone[run.id]}" if run.id in undone else "",
        ]
        told = "; ".join(filter(None, parts)) or "no records"
        say(f"run {run.id}  {report['started']}  {run.source}, {what}: {told}")
    if not found:
        say("There has been no run yet.")


def _show(told: dict[str, Any]) -> None:
    say(f"{told['identifier']}: {told['state']}")
    shown = 0
    for event in told["events"]:
        if event["version"] is None:
            user = event["user"] and f", for {event['user']}"
            say(f"\n{event['time']}  {event['type']}{user}: {one_line(event['detail'], 1000)}")
        while shown < (event["version"] or 0):
            _show_version(told["versions"][shown], told["events"])
            shown += 1
    for version in told["versions"][shown:]:
        _show_version(version, [])


def _show_version(version: dict[str, Any], events: list[dict[str, Any]]) -> None:
    user = version["user"] and f", for {version['user']}"
    state = version["state"] + ", pruned" * version["pruned"]
    say(
        f"\n{version['time']}  version {version['number']}, {state}"
        f" (run {version['run']}, {version['kind']}{user})"
    )
    for event in events:
        if event["version"] == version["number"]:
            failed = " failed" * (event["outcome"] != "success")
            native = f", native record {event['native']}" if event["native"] else ""
            say(f"  {event['type']}{failed}: {one_line(event['detail'], 1000)}{native}")
    for each in version["differences"]:
        where = " ".join(filter(None, (each["subject"], each["field"])))
        for sign, values in (("-", each["removed"]), ("+", each["added"])):
            for value in values:
                say(f"    {sign} {where}: {one_line(value, 2000)}")
    if not version["differences"]:
        for line in (line for native in version["natives"] for line in native["diff"]):
            say(f"    {line[0]} {one_line(line[1:], 2000)}")
        if version["formats"]:
            say(f"    changed in {', '.join(version['formats'])}")
