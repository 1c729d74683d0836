"""What a person does with pairs: reads them, decides on them, and measures them."""

from collections.abc import Collection, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from oai2lod import iris
from oai2lod.archive import events, links, linksets
from oai2lod.archive.database import Archive, Connection
from oai2lod.archive.linksets import Linkset
from oai2lod.errors import ConfigError
from oai2lod.jobs import link
from oai2lod.jobs.session import Session, opened
from oai2lod.linking.evaluation import Labelled, Scores, score
from oai2lod.project import Project
from oai2lod.record import Record

_SHOWN = ("dc:title", "dc:creator", "dc:date")


def listed(archive: Archive, states: Collection[str]) -> Iterator[dict[str, Any]]:
    """The pairs in these states, the likeliest of each table first, with what they describe."""
    with archive.reading() as connection:
        for linkset in linksets.stored(connection).values():
            pairs = [pair for pair in links.of(connection, linkset) if pair.state in states]
            pairs.sort(key=lambda pair: (-pair.score, pair))
            for start in range(0, len(pairs), 1000):
                some = pairs[start : start + 1000]
                sources = linksets.ends(connection, linkset, [p.source for p in some], False)
                targets = linksets.ends(connection, linkset, [p.target for p in some], True)
                for pair in some:
                    yield {
                        "source": pair.source,
                        "target": pair.target,
                        "property": linkset.field,
                        "state": pair.state,
                        "score": pair.score,
                        "evidence": pair.evidence,
                        "source_record": _summary(sources.get(pair.source)),
                        "target_record": _summary(targets.get(pair.target)),
                    }


def _summary(record: Record | None) -> str:
    if record is None:
        return ""
    names = [name for name in _SHOWN if name in record.fields] or list(record.fields)[:3]
    return " | ".join("; ".join(map(record.label, record.values(name)[:3])) for name in names)


class _Names:
    """The ways to name an item of one side: its identifier, its IRI, or the source's own key."""

    def __init__(self, project: Project, connection: Connection, linkset: Linkset, targets: bool):
        self.starts = [
            base + path for base in project.bases() for path in (iris.ITEM_PATH, "page/item/")
        ]
        self.is_remote = targets and linkset.is_remote
        if self.is_remote:
            self.known = {iri: iri for iri in linksets.remote(connection, linkset)}
        else:
            keys = linksets.keys(connection, linkset.target if targets else linkset.source)
            self.known = keys | {identifier: identifier for identifier in keys.values()}

    def get(self, name: str) -> str | None:
        for start in self.starts:
            if name.startswith(start) and name not in self.known:
                name = unquote(name.removeprefix(start))
        return self.known.get(name)


def _sides(project: Project, connection: Connection, linkset: Linkset) -> tuple[_Names, _Names]:
    return _Names(project, connection, linkset, False), _Names(project, connection, linkset, True)


def decide(session: Session, first: str, second: str, state: str) -> tuple[str, str]:
    """Accept or reject a pair, or with "" forget the decision. Gives its identifiers."""
    project = session.project
    link.update(session)
    with link.locked(session), session.archive.writing() as transaction:
        tables = _tables_with(project, transaction.connection, first, second)
        pairs = {frozenset(pair) for _, pair in tables}
        if len(pairs) > 1:
            raise ConfigError("these keys fit several pairs; give the items' whole identifiers")
        if state == links.ACCEPTED:
            # Of several properties, only those under which the pair was put forward.
            tables = [
                (linkset, pair)
                for linkset, pair in tables
                if any(
                    set(p[:2]) == set(pair) for p in links.of(transaction.connection, linkset, pair)
                )
            ] or tables[:1]
        for linkset, pair in tables:
            links.decide(transaction, linkset, *pair, state)
        link.recluster(project, transaction)
    session.settle()
    return tables[0][1]


def log_decision(session: Session, first: str, second: str, state: str) -> None:
    """Add it to the history of both items."""
    # Who may not see both ends is shown only what stands before the colon.
    detail = f"{state or 'took back the decision on'} a link: {first} and {second}"
    with session.archive.writing() as transaction:
        events.record(transaction, events.DECISION, detail, identifiers=[first, second])


def _tables_with(
    project: Project, connection: Connection, first: str, second: str
) -> list[tuple[Linkset, tuple[str, str]]]:
    """The tables that could join the two, each with their identifiers."""
    tables = []
    unknown = {first, second}
    for _, linkset in link.configured(project):
        sources, targets = _sides(project, connection, linkset)
        unknown -= {name for name in unknown if sources.get(name) or targets.get(name)}
        for one, other in ((first, second), (second, first)):
            if (source := sources.get(one)) and (target := targets.get(other)):
                if source == target:
                    raise ConfigError("these are one and the same item")
                tables.append((linkset, (source, target)))
                break
    if unknown:
        raise ConfigError(f'no item of a linked source or target is called "{min(unknown)}"')
    if not tables:
        raise ConfigError(f"no [[links]] table joins {first} with {second}")
    return tables


def evaluate(project: Project, file: Path, rows: list[Labelled]) -> Scores:
    """Against the verdicts of the tables that know most of the file's items."""
    best: tuple[int, list[tuple[str | None, str | None]], Linkset] | None = None
    with closing(opened(project)) as archive, archive.reading() as connection:
        tables = [linkset for _, linkset in link.configured(project)]
        for linkset in tables:
            sides = _sides(project, connection, linkset)
            for left, right in (sides, sides[::-1]):
                pairs = [(left.get(row.one), right.get(row.other)) for row in rows]
                known = sum(None not in pair for pair in pairs)
                if known > (best[0] if best else 0):
                    best = known, pairs, linkset
        if best is None:
            raise ConfigError(
                f"{file}: no row names two items that a [[links]] table compares; the first two "
                "columns should hold identifiers, or the sources' own ids"
            )
        _, pairs, chosen = best
        verdicts = [
            (pair.source, pair.target, pair.verdict)
            for linkset in tables
            if {linkset.source, linkset.target} == {chosen.source, chosen.target}
            for pair in links.of(connection, linkset)
        ]
    return score(file, rows, pairs, verdicts)
