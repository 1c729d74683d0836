"""The `preview` command."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption, JsonOption
from oai2lod.cli.output import note_lines, one_line, say, say_json, warn
from oai2lod.namespaces import is_published

if TYPE_CHECKING:
    from oai2lod.jobs.preview import Trace
    from oai2lod.record import Record, Value

# (field, value as shown)
Lines = list[tuple[str, str]]


def preview(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help="A name from the config.")],
    limit: Annotated[int, typer.Option("--limit", min=1, help="How many records.")] = 3,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Show a few records before and after each step. Stores nothing."""
    from oai2lod.jobs.preview import preview as traced
    from oai2lod.notes import Notes
    from oai2lod.project import Project

    project, notes = Project.load(config), Notes()
    project.chosen([source])
    reports = [_report(trace) for trace in traced(project, source, limit, notes)]
    if as_json:
        say_json(reports)
    else:
        for report in reports:
            _show(report)
    for line in note_lines(notes) if reports else [f"{source} has no records.", *note_lines(notes)]:
        warn(line)


def _shown(value: "Value") -> str:
    if value.is_iri:
        return f"<{value.text}>"
    return f"{value.text} @{value.language}" if value.language else value.text


def _lines(record: "Record") -> Lines:
    described = {"": record.fields} | {f"<{iri}> ": node for iri, node in record.nodes.items()}
    return [
        (subject + name, _shown(value))
        for subject, fields in described.items()
        for name, values in fields.items()
        for value in values
        if name != "oai2lod:origin"
    ]


def _without(lines: Lines, others: Lines) -> Lines:
    rest = list(lines)
    for line in others:
        if line in rest:
            rest.remove(line)
    return rest


def _report(trace: "Trace") -> dict[str, Any]:
    result, entry = trace.result, trace.result.entry
    stages = [(place, _lines(record)) for place, record in trace.stages]
    own = before = stages[0][1] if stages else []
    steps, table = [], ""
    for place, lines in stages[1:]:
        # Each format's steps start from the result of the source's.
        if place.partition("[")[0] != table:
            table, before = place.partition("[")[0], own
        steps.append(
            {"step": place, "removed": _without(before, lines), "added": _without(lines, before)}
        )
        before, own = lines, lines if place.startswith("sources.") else own
    return {
        "identifier": result.item.identifier,
        "mapped": stages[0][1] if stages else [],
        "steps": steps,
        "dropped": result.dropped,
        "set_aside": result.problem,
        "sets": entry.sets if entry else (),
        "formats": {name: output.reason for name, output in entry.outputs.items()} if entry else {},
    }


def _show(report: dict[str, Any]) -> None:
    say(report["identifier"])
    for name, value in report["mapped"]:
        say(f"    {name}{'' if is_published(name) else ' (not published)'}: {one_line(value)}")
    for step in report["steps"]:
        say(f"  {step['step']}{'' if step['removed'] or step['added'] else ': no change'}")
        for sign, kind in (("-", "removed"), ("+", "added")):
            for name, value in step[kind]:
                # White space is often what a step changed.
                say(f"  {sign} {name}: {value if one_line(value) == value else repr(value[:300])}")
    if report["dropped"]:
        say(f"  Dropped by {report['dropped']}")
    elif report["set_aside"]:
        say(f"  Set aside: {report['set_aside']}")
    else:
        say(f"  Published in the sets {', '.join(report['sets'])}")
    for name, reason in report["formats"].items():
        say(f"  Not offered as {name}: {reason}" if reason else f"  Offered as {name}")
    say()
