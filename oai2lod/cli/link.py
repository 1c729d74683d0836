"""The `link` command."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from oai2lod.cli.options import DEFAULT_CONFIG, ConfigOption, JsonOption
from oai2lod.cli.output import one_line, say, say_json, warn
from oai2lod.errors import ConfigError
from oai2lod.text import counted

if TYPE_CHECKING:
    from oai2lod.linking.evaluation import Scores
    from oai2lod.project import Project

_Pair = tuple[str, str] | None


def link(
    review: Annotated[
        bool, typer.Option("--review", help="List the doubtful pairs, which are not published.")
    ] = False,
    everything: Annotated[
        bool, typer.Option("--list", help="List every pair, with its score and evidence.")
    ] = False,
    accept: Annotated[
        _Pair, typer.Option(metavar="ID ID", help="Link these two, for good.")
    ] = None,
    reject: Annotated[_Pair, typer.Option(metavar="ID ID", help="Never link these two.")] = None,
    forget: Annotated[_Pair, typer.Option(metavar="ID ID", help="Take back a decision.")] = None,
    evaluate: Annotated[
        Path | None,
        typer.Option(metavar="PAIRS.csv", help="Measure the links against your labelled pairs."),
    ] = None,
    as_json: JsonOption = False,
    config: ConfigOption = DEFAULT_CONFIG,
) -> None:
    """Run the [[links]], or review what they found."""
    from oai2lod.archive.links import ACCEPTED, LINK, REJECTED, REVIEW
    from oai2lod.project import Project

    if sum(map(bool, (review, everything, accept, reject, forget, evaluate))) > 1:
        raise ConfigError("give one of --review, --list, --accept, --reject, --forget, --evaluate")
    project = Project.load(config)
    if not project.config.links:
        warn(f"{config} has no [[links]] table.")
    if review or everything:
        _list(project, [REVIEW] if review else [LINK, REVIEW, ACCEPTED, REJECTED], as_json)
    elif pair := accept or reject or forget:
        _decide(project, pair, ACCEPTED if accept else REJECTED if reject else "", as_json)
    else:
        _run(project, evaluate, as_json)


def _list(project: "Project", states: list[str], as_json: bool) -> None:
    from oai2lod.jobs.link import is_outdated
    from oai2lod.jobs.review import listed
    from oai2lod.jobs.session import opened

    with closing(opened(project)) as archive:
        if is_outdated(project, archive):
            warn("These may be out of date; `oai2lod link` renews them.")
        if as_json:
            say_json(list(listed(archive, states)))
            return
        count = 0
        for pair in listed(archive, states):
            count += 1
            say(f"{pair['state']} {pair['score']:.2f}  {pair['evidence']}")
            for side in ("source", "target"):
                say(f"  {one_line(pair[side], 2000)}\n      {one_line(pair[f'{side}_record'])}")
    warn(f"{counted(count, 'pair')}. To decide one: oai2lod link --accept|--reject ID ID")


def _decide(project: "Project", names: tuple[str, str], state: str, as_json: bool) -> None:
    from oai2lod.cli.progress import Terminal
    from oai2lod.jobs.review import decide, log_decision
    from oai2lod.jobs.session import Session

    with Session.open(project, Terminal(as_json)) as session:
        source, target = decide(session, *names, state)
        log_decision(session, source, target, state)
    if as_json:
        say_json({"source": source, "target": target, "state": state or None})
    else:
        say(f"{state or 'no longer decided'}: {source} and {target}")
    if session.errors:
        raise typer.Exit(1)


def _run(project: "Project", labelled: Path | None, as_json: bool) -> None:
    from oai2lod.cli.progress import Terminal
    from oai2lod.jobs import link, review
    from oai2lod.jobs.session import Session
    from oai2lod.linking.evaluation import read_pairs

    rows = read_pairs(labelled) if labelled else []
    with Session.open(project, Terminal(as_json)) as session:
        reports = link.relink(session)
        for name in link.empty_sources(session):
            warn(f"Warning: {name} has no records; `oai2lod harvest` comes first")
    if labelled:
        _show_scores(review.evaluate(project, labelled, rows), labelled, as_json)
    elif as_json:
        say_json([report.as_json() for report in reports])
    else:
        for report in reports:
            say(str(report))
    if session.errors or any(report.linkset.error for report in reports):
        raise typer.Exit(1)


def _show_scores(scores: "Scores", file: Path, as_json: bool) -> None:
    if scores.unknown:
        first = scores.unknown[0]
        warn(
            f"Warning: {len(scores.unknown):,} rows of {file} name an item that is not there, as "
            f"on line {first.line}; the matches among them count as missed"
        )
    measures = {"precision": scores.precision, "recall": scores.recall, "f1": scores.f1}
    if as_json:
        say_json(measures | scores._asdict() | {"unknown": len(scores.unknown)})
        return
    say(f"precision {scores.precision:.4f}, recall {scores.recall:.4f}, F1 {scores.f1:.4f}")
    say(
        f"{scores.right:,} links are right and {scores.wrong:,} wrong; {scores.missed:,} pairs "
        f"are missed, of which {scores.in_review:,} are on the review list"
    )
