"""The `quality` command."""

from contextlib import closing
from functools import partial
from typing import Annotated, Any

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption, JsonOption
from oai2lod.cli.output import ProgressLines, one_line, say, say_json
from oai2lod.errors import ConfigError
from oai2lod.namespaces import is_published

Data = dict[str, Any]

_MOST_SETS, _MOST_VALUES = 20, 3
_READY = ("ese", "edm", "tier_a")


def quality(
    scopes: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SCOPE]...",
            help="Sources, or the specs of sets or packages; each source, if none is given.",
        ),
    ] = None,
    behind: Annotated[
        str | None,
        typer.Option("--records", metavar="ID", help="List the items that a number counts."),
    ] = None,
    places: Annotated[
        bool, typer.Option("--places", help="Suggest coordinates for the names of places.")
    ] = False,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Report on the metadata, with the config lines that would improve it."""
    from oai2lod.jobs import quality as job
    from oai2lod.jobs.session import opened
    from oai2lod.project import Project

    if behind and places:
        raise ConfigError("give either --records or --places")
    project = Project.load(config)
    wanted = scopes or list(project.config.sources)
    with closing(opened(project)) as archive:
        if behind:
            found = (n for s in wanted for n in job.identifiers_behind(project, archive, s, behind))
            if as_json:
                say_json(list(found))
            else:
                for identifier in found:
                    say(one_line(identifier, 10_000))
            return
        reports = [
            {"scope": spec, "places": job.place_suggestions(project, archive, spec)}
            if places
            else job.report(project, archive, spec, partial(ProgressLines().tell, spec))
            for spec in dict.fromkeys(wanted)
        ]
    if as_json:
        say_json(reports)
    else:
        for report in reports:
            (_show_places if places else _show)(report)
        if len(reports) > 1 and not places:
            _show_table("Overview", [_as_row(report) for report in reports if report["records"]])


def _percent(part: float, whole: float = 1) -> str:
    """Only none is 0%, and only all is 100%."""
    share = 100 * part / whole
    return f"{share if share in (0, 100) else min(max(share, 1), 99):.0f}%"


def _counted(number: Data, records: int) -> str:
    return f"{number['count']:>9,} {_percent(number['count'], records):>5}"


def _show(report: Data) -> None:
    scope, records = report["scope"], report["records"]
    name = "" if report["name"] == scope else f" ({one_line(report['name'], 80)})"
    if not records:
        say(f"{scope}{name}: no records are published\n")
        return
    say(f"{scope}{name}: {records:,} records, {_percent(report['completeness'])} complete")
    for section in report["sections"]:
        shown = [n for n in section["numbers"] if n["count"] or n["id"].startswith("ready:")]
        say(f"\n{section['title']}{'' if shown else ': nothing to report'}")
        for number in shown:
            say(f"{_counted(number, records)}  {number['label']}")
    _show_sets(report["sets"])
    say("\nFields, with their commonest values (* is not published)")
    names = {f["id"]: f["label"] + "*" * (not is_published(f["label"])) for f in report["fields"]}
    width = min(max(map(len, names.values()), default=0), 30)
    for field in report["fields"]:
        values = [f"{one_line(v['label'], 32)} ({v['count']:,})" for v in field["values"]]
        listed = " | ".join(values[:_MOST_VALUES])
        say(f"{_counted(field, records)}  {one_line(names[field['id']]):<{width}}  {listed}")
    _show_findings(report)
    say()


def _as_row(report: Data) -> Data:
    """A whole report, as one of its sets is given."""
    counts = {n["id"]: n["count"] for section in report["sections"] for n in section["numbers"]}
    ready = {key: counts[f"ready:{key.replace('_', '-')}"] for key in _READY}
    return report | ready | {"spec": report["scope"]}


def _show_table(title: str, rows: list[Data]) -> None:
    if rows:
        say(f"\n{title}\n  records  complete   ESE   EDM  tier A+")
    for row in rows:
        ese, edm, tier = (_percent(row[key], row["records"]) for key in _READY)
        complete = _percent(row["completeness"])
        say(f"{row['records']:>9,} {complete:>9} {ese:>5} {edm:>5} {tier:>8}  {row['spec']}")


def _show_sets(rows: list[Data]) -> None:
    largest = sorted(rows, key=lambda row: -row["records"])[:_MOST_SETS]
    _show_table("Sets", sorted(largest, key=lambda row: row["spec"]))
    if len(rows) > _MOST_SETS:
        say(f"  and {len(rows) - _MOST_SETS:,} smaller ones, which --json lists")


def _show_findings(report: Data) -> None:
    findings, heading = report["findings"], ""
    several = len({finding["source"] for finding in findings}) > 1
    for finding in findings:
        title = "Findings" if finding["helps"] else "Findings that need a decision"
        if title != heading:
            say(f"\n{(heading := title)}")
        source = f" in {finding['source']}" if several else ""
        say(f"{finding['count']:>9,}{source} {finding['label']}  [{finding['id']}]")
        examples = ", ".join(one_line(identifier, 80) for identifier in finding["examples"])
        for line in (finding["advice"], f"For example: {examples}", *finding["config"].split("\n")):
            say(f"{'':10}{line}")
    if not report["config"]:
        return
    say("\nAll the lines that need no decision, in the order in which they must run:\n")
    say(report["config"])
    if report["placeholders"]:
        say("\nWrite your own text for each, $ and braces included, or set it in the environment:")
    for word, meaning in report["placeholders"].items():
        say(f"  {word}: {meaning}")
    if "edm" not in report["offered"]:
        say("\nTo offer EDM, add the line [formats.edm] at the end of the file.")
    say("Then run `oai2lod remap`.")


def _show_places(report: Data) -> None:
    if not report["places"]:
        say(f"{report['scope']}: the gazetteer has no town for any place without coordinates")
        return
    say(f"# {report['scope']}: to accept a suggestion, paste its line among the source's steps.")
    for place in report["places"]:
        say(f"\n# {one_line(place['label'])}: {place['count']:,} records  [{place['id']}]")
        for candidate in place["candidates"]:
            say(f"#   {candidate['label']}, population {candidate['population']:,}")
            say(candidate["config"])
