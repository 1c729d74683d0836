"""Taking sources out of one archive as plain data, and putting them into another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import orjson
from sqlalchemy import Connection, Table, func, select

from oai2lod.archive import documents, events, items, outputs, sets
from oai2lod.archive.database import Transaction
from oai2lod.archive.entry import Entry
from oai2lod.archive.items import PRUNED, Item, Packed, compressed
from oai2lod.archive.publish import Result, write_records
from oai2lod.archive.schema import core, history, linking
from oai2lod.archive.versions import Content, Past, Version
from oai2lod.errors import Oai2lodError
from oai2lod.record import SetInfo, from_stored

Plain = dict[str, Any]

_PLAIN_VERSION = ("run", "time", "recipe", "steps", "problem", "dropped", "restores")


def _rows(connection: Connection, table: Table, *conditions: Any) -> list[Plain]:
    query = select(table).where(*conditions).order_by(*table.primary_key)
    return [{str(k): v for k, v in row._asdict().items()} for row in connection.execute(query)]


def about(connection: Connection, sources: Sequence[str], is_all: bool) -> Plain:
    """All that these sources have besides their items. Accounts and their events are left out."""
    owners, log, tables = [*sources, ""], history.events, linking.linksets
    listed = _rows(connection, core.sets, core.sets.c.source.in_(owners))
    linksets = [
        row
        for row in _rows(connection, tables, tables.c.source.in_(sources))
        if row["target"] in sources or not row["back"]
    ]
    ids = [row["id"] for row in linksets]
    ours = select(core.items.c.identifier).where(core.items.c.source.in_(sources))
    decided = linking.decisions.c.one.in_(ours) | linking.decisions.c.other.in_(ours)
    runs = _rows(connection, core.runs, core.runs.c.source.in_(sources))
    rejects = _rows(connection, core.rejects, core.rejects.c.source.in_(sources))
    return {
        "names": list(sources),
        "sources": _rows(connection, core.sources, core.sources.c.name.in_(sources)),
        "runs": runs,
        "recipes": {
            digest: document
            for digest, document in documents.described(connection)
            if any(run["recipe"] == digest for run in runs)
        },
        "sets": [row for row in listed if row["live"]],
        "formats": _rows(connection, core.formats, core.formats.c.source.in_(owners)),
        "events": _rows(connection, log, log.c.item.is_(None), log.c.source.in_(sources)),
        # Latin-1 gives a character for each byte, whatever the bytes are.
        "rejects": [row | {"raw": row["raw"].decode("latin-1")} for row in rejects],
        "linksets": linksets,
        "links": _rows(connection, linking.links, linking.links.c.linkset.in_(ids)),
        "decisions": _rows(connection, linking.decisions, *([] if is_all else [decided])),
    }


def of_item(connection: Connection, past: Past) -> Plain:
    """Without the payloads of its native records."""
    contents = [past.content(version.number) for version in past.versions]
    query = select(*core.outputs.c["format", "sets"]).where(
        core.outputs.c.item == past.id,
        core.outputs.c.change.is_not(None),
        core.outputs.c.digest.is_(None),
    )
    claimed = select(*core.claims.c["claim", "won"]).where(core.claims.c.item == past.id)
    linked = select(core.records.c.links).where(core.records.c.item == past.id)
    return {
        **{name: getattr(past, name) for name in ("source", "key", "identifier", "recipe")},
        "cluster": past.cluster,
        "natives": [
            {
                "version": came,
                "format": p.format,
                "harvested": p.harvested,
                "digest": p.digest.hex(),
            }
            | {"datestamp": p.datestamp, "header": orjson.loads(p.header)}
            | {"pruned": p.payload == PRUNED}
            for came, p in past.natives
        ],
        "versions": [
            {name: getattr(version, name) for name in _PLAIN_VERSION}
            | {
                "digest": version.digest and version.digest.hex(),
                "content": content and content.plain(),
            }
            for version, content in zip(past.versions, contents, strict=True)
        ],
        "links": orjson.loads(connection.scalar(linked) or "[]"),
        "claims": dict(connection.execute(claimed.order_by(core.claims.c.claim)).all()),
        "tombstones": dict(connection.execute(query.order_by(core.outputs.c.format)).all()),
        "events": [
            {name: value for name, value in event._asdict().items() if name not in ("id", "item")}
            for event in events.of_item(connection, past.id)
        ],
    }


@dataclass(slots=True)
class Arrival:
    past: Past
    # The specs in the header of each, by format.
    tombstones: dict[str, str]
    claims: dict[str, bool]
    links: list[list[str]]
    events: list[Plain]


class Receiver:
    """Raises Oai2lodError, or on data of another shape what Python raises."""

    def __init__(self, transaction: Transaction, told: Plain) -> None:
        self._transaction, self._told = transaction, told
        connection = self._connection = transaction.connection
        self.names: list[str] = told["names"]
        query = select(core.items.c.source).where(core.items.c.source.in_(self.names))
        if held := connection.scalar(query.limit(1)):
            raise Oai2lodError(f'the archive has items of "{held}" already; use a new `data_dir`')
        # Runs keep their order and, in a new archive, their numbers.
        self._shift = connection.scalar(select(func.max(core.runs.c.id))) or 0
        self._last_item = items.last_id(connection)

    def _run(self, number: int | None) -> int | None:
        return number and number + self._shift

    def _add(self, table: Table, rows: list[Plain], *, numbered: bool = False) -> None:
        """Rows whose key is there already are left out."""
        if rows and not numbered:
            held = {tuple(row) for row in self._connection.execute(select(*table.primary_key))}
            rows = [r for r in rows if tuple(r[c.name] for c in table.primary_key) not in held]
        columns = list(table.columns)[numbered:]
        plain = [
            tuple(row.get(c.name) if c.nullable else row[c.name] for c in columns) for row in rows
        ]
        self._transaction.insert(table, plain, numbered=numbered)

    def start(self) -> None:
        told, transaction = self._told, self._transaction
        self._connection.execute(core.sources.delete().where(core.sources.c.name.in_(self.names)))
        sources = [row | {"rolled_back": self._run(row["rolled_back"])} for row in told["sources"]]
        self._add(core.sources, sources)
        runs = [
            r | {"id": self._run(r["id"]), "undoes": self._run(r["undoes"])} for r in told["runs"]
        ]
        self._add(core.runs, runs)
        self._add(
            history.recipes, [{"digest": r, "document": d} for r, d in told["recipes"].items()]
        )
        self._add(core.formats, told["formats"])
        self._add_events(told["events"])
        rejects = [
            row | {"run": self._run(row["run"]), "raw": row["raw"].encode("latin-1")}
            for row in told["rejects"]
        ]
        self._add(core.rejects, rejects, numbered=True)
        for virtual in (False, True):
            rows = [row for row in told["sets"] if virtual != bool(row["source"])]
            infos = [SetInfo(row["spec"], row["name"], row["description"]) for row in rows]
            sets.declare(transaction, infos, virtual=virtual)

    def _add_events(self, rows: list[Plain]) -> None:
        self._add(
            history.events, [row | {"run": self._run(row["run"])} for row in rows], numbered=True
        )

    def arrival(self, told: Plain, payloads: Sequence[bytes | None]) -> Arrival:
        """`told` is from `of_item`."""
        self._last_item += 1
        names = ("source", "key", "identifier", "recipe", "cluster")
        past = Past(self._last_item, *(told[name] for name in names))
        if past.source not in self.names:
            raise Oai2lodError(f"{past.identifier} is of a source that the bag does not list")
        for each, payload in zip(told["natives"], payloads, strict=True):
            stored = PRUNED if each["pruned"] else payload and compressed(payload)
            digest, header = bytes.fromhex(each["digest"]), orjson.dumps(each["header"])
            packed = Packed(
                each["format"], each["harvested"], digest, each["datestamp"], header, stored
            )
            past.natives.append((each["version"], packed))
        contents = [each["content"] for each in told["versions"]]
        past.now = Content.of(contents[-1])
        for number, each in enumerate(told["versions"], 1):
            own = each["content"]
            is_next = number == len(contents) or own == contents[number]
            content = PRUNED if own is None else None if is_next else Content.of(own).packed()
            version = Version(past.id, number, **{name: each[name] for name in _PLAIN_VERSION})
            digest = each["digest"] and bytes.fromhex(each["digest"])
            run = version.run + self._shift
            past.versions.append(version._replace(run=run, digest=digest, content=content))
        return Arrival(past, told["tombstones"], told["claims"], told["links"], told["events"])

    def take(self, arrivals: Sequence[Arrival]) -> None:
        transaction, pasts = self._transaction, [each.past for each in arrivals]
        query = select(core.items.c.identifier)
        query = query.where(core.items.c.identifier.in_([past.identifier for past in pasts]))
        if held := self._connection.scalar(query.limit(1)):
            raise Oai2lodError(f"the archive has another item with the identifier {held}")
        transaction.insert(core.items, list(map(_item_row, pasts)))
        transaction.insert(core.natives, [r for p in pasts for r in _natives(p)], numbered=True)
        transaction.insert(
            history.versions, [version for past in pasts for version in past.versions]
        )
        claims = [
            (claim, each.past.id, f"{each.past.source} {each.past.key}", won)
            for each in arrivals
            for claim, won in each.claims.items()
        ]
        transaction.insert(core.claims, claims)
        self._add_events([e | {"item": each.past.id} for each in arrivals for e in each.events])
        results = list(map(_result, arrivals))
        write_records(transaction, [r for r in results if r.entry or r.born_deleted], {})
        outputs.Update(transaction, {r.item.id: r.entry for r in results}, {}).write()
        graves = [(a.past.id, f, specs) for a in arrivals for f, specs in a.tombstones.items()]
        outputs.bury(transaction, graves)
        for each in filter(lambda arrival: arrival.links, arrivals):
            update = core.records.update().where(core.records.c.item == each.past.id)
            self._connection.execute(update.values(links=orjson.dumps(each.links)))

    def finish(self) -> None:
        told, transaction = self._told, self._transaction
        # The tombstones of a withdrawn source have brought its set back.
        for name in self.names:
            sets.retire(transaction, name, keep={row["spec"] for row in told["sets"]})
        # With no recipe, the next session compares again. That brings remote records back, too.
        self._add(linking.linksets, [r | {"recipe": "", "position": 0} for r in told["linksets"]])
        self._add(linking.links, told["links"])
        self._add(linking.decisions, told["decisions"])


def _item_row(past: Past) -> tuple[Any, ...]:
    last = past.versions[-1]
    state = (past.recipe, last.problem, last.dropped, past.cluster)
    return past.id, past.source, past.key, past.identifier, 1, *state


def _natives(past: Past) -> Iterator[tuple[Any, ...]]:
    current = past.natives_at(len(past.versions))
    for came, packed in past.natives:
        yield past.id, packed.format, current[packed.format] is packed, came, *packed[1:]


def _result(arrival: Arrival) -> Result:
    past = arrival.past
    result = Result(Item(past.id, past.source, past.key, past.identifier))
    if past.now.body:
        result.entry = Entry.of(from_stored(past.now.body, past.identifier, past.source))
        result.entry.outputs = past.now.outputs
    elif arrival.tombstones:
        result.born_deleted = (past.source,)
    return result
