"""Quality reports on what is published. All of this only reads."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from oai2lod.archive import items, records, sets
from oai2lod.archive.database import Archive
from oai2lod.config import suggestion
from oai2lod.errors import ConfigError
from oai2lod.formats.base import Format
from oai2lod.formats.edm import Edm
from oai2lod.formats.ese import Ese
from oai2lod.project import Project
from oai2lod.quality import places, snippets
from oai2lod.quality.evidence import Evidence
from oai2lod.quality.inspection import REPEATS, Inspection, Inspector
from oai2lod.quality.labels import LABELS
from oai2lod.quality.remedies import remedies
from oai2lod.quality.report import Data, in_scope, number, numbers, written
from oai2lod.quality.survey import Alike, Survey, value_mark
from oai2lod.quality.tallies import Commonest, Tally, shown_values, text_mark
from oai2lod.record import Native, Record
from oai2lod.steps.base import Step
from oai2lod.steps.geo import gazetteer
from oai2lod.text import caseless

_READ_AT_ONCE = 500
_MOST_NAMES = 5000

Progress = Callable[[int], None]


class Page(NamedTuple):
    # Each with an identifier and a title.
    items: list[dict[str, str]]
    # Where the next page starts; None at the end.
    after: int | None


def report(
    project: Project, archive: Archive, spec: str = "", progress: Progress | None = None
) -> Data:
    """For a source, set or package, or for "" everything. Raises ConfigError."""
    name, survey = _name_of(project, archive, spec), Survey()
    for item, record, inspection in _inspected(project, archive, spec):
        survey.add(item, record, inspection)
        if progress and survey.records % _READ_AT_ONCE == 0:
            progress(survey.records)
    survey.finish((item, record) for item, record, _ in _read(archive, spec))
    styles = {source: _style(project, source) for source in project.config.sources}
    data = written(survey, project.config.quality, spec, styles)
    _identify(archive, list(numbers(data)))
    offered = [name for name, kind in (("ese", Ese), ("edm", Edm)) if _offers(project, kind)]
    return {"scope": spec, "name": name, "offered": offered, **data}


def records_behind(
    project: Project, archive: Archive, spec: str, id: str, after: int = 0, limit: int = 50
) -> Page:
    """The records that a number of the report counts. Raises ConfigError."""
    _name_of(project, archive, spec)
    found = list(islice(_having(project, archive, spec, id, after), limit + 1))
    with archive.reading() as connection:
        shown = [each.record for each in records.by_id(connection, found[:limit])]
    headings = [{"identifier": record.identifier, "title": record.title} for record in shown]
    return Page(headings, found[limit - 1] if len(found) > limit else None)


def identifiers_behind(project: Project, archive: Archive, spec: str, id: str) -> Iterator[str]:
    """All of them, in one reading. Raises ConfigError."""
    _name_of(project, archive, spec)
    found = _having(project, archive, spec, id, 0)
    while some := list(islice(found, _READ_AT_ONCE)):
        with archive.reading() as connection:
            published = records.by_id(connection, some)
        yield from (each.record.identifier for each in published)


def place_suggestions(project: Project, archive: Archive, source: str) -> list[Data]:
    """For the commonest names of places without coordinates, in a source or one of its sets."""
    _name_of(project, archive, source)
    own = source.partition(":")[0]
    if own not in project.config.sources:
        hint = suggestion(own, project.config.sources)
        raise ConfigError(f'places are suggested for a source, and "{own}" is none; {hint}')
    commonest = Commonest(_MOST_NAMES)
    for _, record, _ in _read(archive, source):
        commonest.add(sorted(places.unlocated(record)))
    names: dict[str, str] = {}
    for name in commonest.top(_MOST_NAMES):
        names.setdefault(_place_mark(name), name)
    found, tally, total = gazetteer.candidates(names.values()), Tally(), 0
    for item, record, _ in _read(archive, source) if found else ():
        tally.add(item, names.keys() & map(_place_mark, places.unlocated(record)))
        total += 1
    style = _style(project, own)

    def offer(name: str, candidate: gazetteer.Candidate) -> Data:
        place = {"lat": candidate.lat, "long": candidate.long, "iri": candidate.iri}
        step = in_scope({"do": "locate", "places": {name: place}}, source, own)
        return candidate._asdict() | {"config": "\n".join(snippets.lines([step], own, style))}

    suggestions = [
        number(tally, mark, name, total) | {"candidates": [offer(name, c) for c in found[name]]}
        for mark, name in names.items()
        if name in found
    ]
    _identify(archive, suggestions)
    return sorted(suggestions, key=lambda each: (-each["count"], each["label"]))


def _place_mark(name: str) -> str:
    return text_mark("name", caseless(name))


def _name_of(project: Project, archive: Archive, spec: str) -> str:
    if not spec:
        return project.config.server.name
    with archive.reading() as connection:
        if known := sets.get(connection, [spec]):
            return known[0].name
        if spec in project.config.sources or spec in project.config.sets:
            return spec
        # Only those beside it: the asker may not be meant to see other sources.
        beside = sets.children(connection, spec.rpartition(":")[0], 50)
    hint = suggestion(spec, [info.spec for info in beside])
    raise ConfigError(f'there is no source, set or package "{spec}"; {hint}')


def _read(
    archive: Archive, spec: str, after: int = 0, with_natives: bool = False
) -> Iterator[tuple[int, Record, list[Native]]]:
    """In short transactions: one long one would make a running harvest's log grow."""
    while True:
        with archive.reading() as connection:
            page = records.page(connection, spec, after, _READ_AT_ONCE)
            ids = [each.id for each in page] if with_natives else []
            keys = {item.id: item.key for item in items.by_id(connection, ids)}
            stored = items.current_natives(connection, ids)
        if not page:
            return
        for each in page:
            natives = [p.unpacked(keys[each.id]) for p in stored.get(each.id, ()) if p.payload]
            yield each.id, each.record, natives
        after = page[-1].id


def _offers(project: Project, kind: type[Format]) -> list[list[Step]]:
    return [each.steps for each in project.config.formats.values() if isinstance(each.writer, kind)]


def _inspected(
    project: Project, archive: Archive, spec: str, after: int = 0
) -> Iterator[tuple[int, Record, Inspection]]:
    steps = [next(iter(_offers(project, kind)), None) for kind in (Ese, Edm)]
    inspector = Inspector(project.config.quality, *steps)
    for item, record, natives in _read(archive, spec, after, any(steps)):
        yield item, record, inspector.inspect(record, natives)


def _having(project: Project, archive: Archive, spec: str, id: str, after: int) -> Iterator[int]:
    match = re.fullmatch(r"(?s)in:([^:]+):(.+)", id)
    source, mark = (match[1], match[2]) if match else (None, id)
    found: Iterator[tuple[int, str]]
    if mark in REPEATS:
        alike = Alike()
        for item, record, inspection in _inspected(project, archive, spec):
            alike.add(item, record.source, inspection)
        found = (each for each in alike.having(mark) if each[0] > after)
    elif test := _test(mark):
        found = ((item, r.source) for item, r, _ in _read(archive, spec, after) if test(r))
    elif mark in LABELS or any(
        r.mark == mark for r in remedies(Evidence(), project.config.quality)
    ):
        inspected = _inspected(project, archive, spec, after)
        found = ((item, r.source) for item, r, each in inspected if mark in each.marks)
    else:
        raise ConfigError(f'the report has no number "{id}"; `quality --json` gives their ids')
    return (item for item, own in found if source in (None, own))


def _test(mark: str) -> Callable[[Record], bool] | None:
    """For the marks that take no inspection."""
    kind, _, rest = mark.partition(":")
    name = rest.partition(":")[2]
    tests: dict[str, Callable[[Record], bool]] = {
        "field": lambda record: rest in record.fields,
        "value": lambda r: any(value_mark(name, text) == mark for text in shown_values(r, name)),
        "name": lambda record: mark in map(_place_mark, places.unlocated(record)),
    }
    return tests.get(kind)


def _identify(archive: Archive, counted: list[Data]) -> None:
    ids = sorted({item for each in counted for item in each["examples"]})
    with archive.reading() as connection:
        names = {item.id: item.identifier for item in items.by_id(connection, ids)}
    for each in counted:
        each["examples"] = [names[item] for item in each["examples"]]


def _style(project: Project, source: str) -> snippets.Style:
    if "steps" not in project.written["sources"][source]:
        return "none"
    heading = rf"""(?m)^\s*\[\[\s*sources\.["']?{re.escape(source)}["']?\.steps\s*\]\]"""
    try:
        text = project.path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return "list"
    return "tables" if re.search(heading, text) else "list"
