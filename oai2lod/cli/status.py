"""The `status` command."""

import time
from contextlib import closing
from typing import TYPE_CHECKING, Annotated, Any

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption, JsonOption, SourcesArgument
from oai2lod.cli.output import counts_in_words, note_lines, one_line, say, say_json
from oai2lod.notes import Note, Notes
from oai2lod.text import counted

if TYPE_CHECKING:
    from oai2lod.archive.database import Archive
    from oai2lod.jobs.status import Status

_SET_ASIDE_SHOWN = 5
_SET_ASIDE_IN_JSON = 1000


def status(
    sources: SourcesArgument = None,
    set_aside: Annotated[
        bool,
        typer.Option("--set-aside", help="List every record that is set aside, and what came."),
    ] = False,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Show each source's records, its last and next run, and what went wrong."""
    from oai2lod.jobs import link
    from oai2lod.jobs.indexing import mirror
    from oai2lod.jobs.session import opened
    from oai2lod.jobs.status import statuses
    from oai2lod.project import Project

    project = Project.load(config)
    with closing(opened(project)) as archive:
        found = {each.name: each for each in statuses(project, archive)}
        project.chosen([name for name in sources or () if name not in found])
        most = None if set_aside else _SET_ASIDE_IN_JSON if as_json else _SET_ASIDE_SHOWN
        reports = {name: _report(found[name], archive, most) for name in sources or found}
        linked = [each for each in link.reports(archive) if each.linkset.source in reports]
        store = mirror.standing(project, archive)
    total = sum(report["records"] for report in reports.values())
    if as_json:
        links = [each.as_json() for each in linked]
        told = {"records": total, "sources": reports, "links": links}
        say_json(told | {"triple_store": store} if store else told)
    else:
        for name, report in reports.items():
            _show(found[name], report)
        for each in linked:
            say(str(each))
            if each.linkset.error:
                say(f"  error         {each.linkset.error}")
        if store:
            say(mirror.standing_in_words(store))
        if len(reports) > 1:
            say(_summary([found[name] for name in reports], total))


def _summary(shown: list["Status"], records: int) -> str:
    parts = [f"{counted(len(shown), 'source')}, {counted(records, 'record')}"]
    for label, names in (
        ("failed", [each.name for each in shown if each.is_failing]),
        ("no longer in the config", [each.name for each in shown if not each.configured]),
    ):
        parts += [f"{label}: {', '.join(names)}"] if names else []
    return "; ".join(parts)


def _report(status: "Status", archive: "Archive", most: int | None) -> dict[str, Any]:
    from itertools import islice

    from oai2lod.archive import outputs, runs
    from oai2lod.jobs.status import as_json

    report = as_json(status, archive)
    with archive.reading() as connection:
        report["set_aside"], report["dropped"] = runs.kept_back(connection, status.name)
        report["set_aside_records"] = [
            {"key": each.key, "place": each.place, "reason": each.reason}
            | ({} if most or not each.raw else {"raw": each.raw.decode(errors="backslashreplace")})
            for each in islice(runs.set_aside(connection, status.name), most)
        ]
        report["not_offered"] = [
            dict(zip(("format", "reason", "count", "example"), refusal, strict=True))
            for refusal in outputs.refusals(connection, status.name)
        ]
    return report


def _moment(seconds: float) -> str:
    return time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(seconds))


def _show(status: "Status", report: dict[str, Any]) -> None:
    kept_back = {name: report[name] for name in ("dropped", "set_aside") if report[name]}
    say(f"{status.name}: {counts_in_words({'records': report['records'], **kept_back})}")
    if not status.configured:
        say(f"  no longer in the config; `oai2lod withdraw {status.name}` unpublishes it")
    if last := status.last:
        counts = f": {counts_in_words(last.counts)}" if last.counts else ""
        say(f"  last harvest  {_moment(last.started)}, {last.outcome}{counts} (run {last.id})")
        if last.error:
            say(f"  error         {last.error}")
        if (complete := status.last_complete) and complete.id != last.id:
            say(f"  last complete {_moment(complete.started)}")
    else:
        say("  last harvest  never")
    if report["paused"]:
        say(f"  next harvest  paused by a rollback; `oai2lod harvest {status.name}` resumes it")
    elif status.due is None:
        say("  next harvest  not scheduled")
    else:
        say(f"  next harvest  {_moment(status.due) if status.due > time.time() else 'due now'}")
    # How many are not offered now, in place of how many the last run met.
    standing = {
        f"not offered as {each['format']}: {each['reason']}": Note(each["count"], [each["example"]])
        for each in report["not_offered"]
    }
    for line in note_lines(Notes((last.notes.kinds if last else {}) | standing)):
        say(line)
    for each in report["set_aside_records"]:
        where = ", ".join(filter(None, (each["place"], each["key"])))
        say(f"  set aside     {one_line(where)}: {one_line(each['reason'], 1000)}")
        if "raw" in each:
            say(each["raw"])
    if report["set_aside"] > len(report["set_aside_records"]):
        say("  `oai2lod status --set-aside` lists them all")
