"""An item's history as plain data: its versions, how they differ, and the events behind them."""

import re
import zlib
from collections.abc import Iterator
from difflib import unified_diff
from hashlib import sha256
from itertools import islice
from typing import Any

from oai2lod.archive import documents, events, runs, versions
from oai2lod.archive.database import Connection
from oai2lod.archive.items import PRUNED, Packed
from oai2lod.archive.runs import Run
from oai2lod.archive.versions import Content, Past, Version
from oai2lod.formats.envelope import datestamp
from oai2lod.namespaces import is_published
from oai2lod.record import Fields, Record, Value, from_stored
from oai2lod.sources.package.delivery import Delivery

Plain = dict[str, Any]

INGESTION, MAPPING, CURATION = "ingestion", "mapping", "curation"
DELETION, ROLLBACK = "deletion", "rollback"
_BETWEEN_TAGS = re.compile(r"(?<=>)\s*(?=<)")
# Comparing takes time in proportion to the square of this.
_MOST_COMPARED, _MOST_SHOWN = 3000, 200


def of(connection: Connection, identifier: str, users: bool = True) -> Plain | None:
    """None if there is no such item. Without `users` it names no person."""
    past = versions.past_of(connection, identifier)
    return Historian(connection, users).tell(past) if past and past.versions else None


def native(connection: Connection, identifier: str, number: int) -> bytes | None:
    """An item's native record, counting from 1; None if it is unknown, a deletion, or pruned."""
    past = versions.past_of(connection, identifier)
    if past is None or not 0 < number <= len(past.natives):
        return None
    return _payload(past.natives[number - 1][1])


def _payload(packed: Packed | None) -> bytes | None:
    return zlib.decompress(packed.payload) if packed and packed.payload else None


class Historian:
    """Remembers the runs and recipes that it has looked up, for the next item."""

    def __init__(self, connection: Connection, users: bool = True, compares: bool = True) -> None:
        self._connection, self._users, self._compares = connection, users, compares
        self._runs: dict[int, Run] = {}
        self._recipes: dict[str, Plain] = {}

    def _named(self, user: str) -> str | None:
        return user if user and self._users else None

    def _run(self, number: int) -> Run:
        if number not in self._runs:
            self._runs[number] = runs.get(self._connection, number) or Run("", "")
        return self._runs[number]

    def _recipe(self, digest: str) -> Plain:
        if digest not in self._recipes:
            self._recipes[digest] = documents.recipe(self._connection, digest)
        return self._recipes[digest]

    def tell(self, past: Past) -> Plain:
        told, happened, before = [], [], past.content(0)
        for version in past.versions:
            content = past.content(version.number)
            told.append(self._version(past, version, before, content))
            happened += self._events(past, version, told[-1])
            before = content
        for number, event in enumerate(events.of_item(self._connection, past.id), 1):
            happened.append(
                {"id": f"e{number}", "type": event.type, "time": datestamp(event.time)}
                | {"outcome": event.outcome, "detail": event.detail, "run": event.run}
                | {"user": self._named(event.user), "version": None, "native": None}
            )
        return {
            "identifier": past.identifier,
            "source": past.source,
            "key": past.key,
            "state": told[-1]["state"] if told else "waiting",
            "versions": told,
            "events": sorted(happened, key=lambda event: event["time"]),
        }

    def _version(
        self, past: Past, version: Version, before: Content | None, content: Content | None
    ) -> Plain:
        run, recipe = self._run(version.run), self._recipe(version.recipe)
        differences, formats = [], []
        if before and content and self._compares:
            differences = list(_differences(before.body, content.body))
            formats = _changed_formats(before, content)
        return {
            "number": version.number,
            "time": datestamp(version.time),
            "run": version.run,
            "kind": run.kind,
            "user": self._named(run.user),
            "recipe": version.recipe,
            "release": recipe.get("release", ""),
            "state": _state(version),
            "reason": version.problem or version.dropped or None,
            "restores": version.restores,
            "pruned": content is None,
            "sha256": version.digest and version.digest.hex(),
            "steps": [_step(past.source, recipe, step) for step in version.steps.split()],
            "natives": [
                self._native(past, number, version)
                for number, (came, _) in enumerate(past.natives, 1)
                if came == version.number
            ],
            "differences": differences,
            "formats": formats,
        }

    def _native(self, past: Past, number: int, version: Version) -> Plain:
        packed = past.natives[number - 1][1]
        payload, diff = _payload(packed), []
        if payload and self._compares:
            earlier = _payload(past.natives_at(version.number - 1).get(packed.format))
            diff = _diff(earlier, payload) if earlier else []
        delivery = Delivery.of(payload)
        return {
            "number": number,
            "format": packed.format,
            "datestamp": packed.datestamp,
            "deleted": packed.payload is None,
            "pruned": packed.payload == PRUNED,
            "size": payload and len(payload),
            "sha256": payload and sha256(payload).hexdigest(),
            "package": delivery and delivery.package,
            "xslt": delivery and delivery.xslt,
            "diff": diff,
        }

    def _events(self, past: Past, version: Version, told: Plain) -> list[Plain]:
        shared = {name: told[name] for name in ("time", "run", "user")}
        return [
            {"id": f"{version.number}.{n}", "type": type, "outcome": outcome, "detail": detail}
            | shared
            | {"version": version.number, "native": native}
            for n, (type, outcome, detail, native) in enumerate(self._acts(past, version, told), 1)
        ]

    def _acts(
        self, past: Past, version: Version, told: Plain
    ) -> Iterator[tuple[str, str, str, int | None]]:
        """(type, outcome, detail, the number of a native record) of each event of a version."""
        run, good = self._run(version.run), events.SUCCESS
        if run.undoes and (version.restores is not None or told["natives"]):
            what = "its earlier native records are" if told["natives"] else ""
            if version.restores is not None:
                what = f"version {version.restores} is" if version.restores else ""
            detail = f"{what} restored" if what else "the item was not there before"
            yield ROLLBACK, good, f"run {run.undoes} is taken back: {detail}", None
            return
        for each in told["natives"]:
            if each["deleted"]:
                cause = "is withdrawn" if run.kind == "withdraw" else "no longer has the record"
                yield DELETION, good, f"{past.source} {cause} ({each['format']})", None
            else:
                origin = f"package {each['package']}" if each["package"] else each["format"]
                yield INGESTION, good, f"from {past.source} ({origin})", each["number"]
        if told["state"] in ("deleted", "waiting"):
            return
        recipe = self._recipe(version.recipe)
        means = [f"the stylesheet {recipe['stylesheet']}"] if "stylesheet" in recipe else []
        means += ["`fields`"] if "fields" in recipe else []
        mapping = f"by {' and '.join(means) or 'the built-in mapping'}, recipe {version.recipe}"
        if version.problem and not version.problem.startswith(f"sources.{past.source}.steps["):
            yield MAPPING, events.FAIL, f"{mapping}: {version.problem}", None
            return
        yield MAPPING, good, mapping, None
        for step in told["steps"]:
            yield CURATION, good, f"changed by {step}", None
        if version.problem:
            yield CURATION, events.FAIL, version.problem, None
        elif version.dropped:
            yield CURATION, good, f"dropped by {version.dropped}", None


def _state(version: Version) -> str:
    if version.problem or version.dropped:
        return "set aside" if version.problem else "dropped"
    if not version.recipe and version.restores != 0:
        return "waiting"
    return "published" if version.digest else "deleted"


def _step(source: str, recipe: Plain, short: str) -> str:
    format, _, number = short.rpartition(":")
    table = recipe.get("formats", {}).get(format, {}) if format else recipe
    verb = "".join(f" ({step['do']})" for step in table.get("steps", [])[int(number) - 1 :][:1])
    return f"{f'formats.{format}' if format else f'sources.{source}'}.steps[{number}]{verb}"


def _changed_formats(before: Content, after: Content) -> list[str]:
    old, new = ({f: o.digest for f, o in c.outputs.items() if o.digest} for c in (before, after))
    return sorted(format for format in old | new if old.get(format) != new.get(format))


def _subjects(body: bytes | None) -> dict[str, Fields]:
    record = from_stored(body) if body else Record()
    return {"": record.fields | {"sets": list(map(Value, record.sets))}} | record.nodes


def _differences(before: bytes | None, after: bytes | None) -> Iterator[Plain]:
    """`subject` is "" for the item, or the IRI of one of its nodes."""
    old, new = _subjects(before), _subjects(after)
    for subject in old | new:
        had, has = old.get(subject, {}), new.get(subject, {})
        for field in had | has:
            was, now = had.get(field, []), has.get(field, [])
            if was != now and (is_published(field) or field == "sets"):
                common = set(was) & set(now)
                # Where only the order differs, all are shown.
                common = set() if len(common) == len({*was, *now}) else common
                removed, added = ([_shown(v) for v in vs if v not in common] for vs in (was, now))
                yield {"subject": subject, "field": field, "removed": removed, "added": added}


def _shown(value: Value) -> str:
    if value.is_iri:
        return f"<{value.text}>"
    kind = f" @{value.language}" if value.language else value.datatype and f" ^^<{value.datatype}>"
    return value.text + kind


def _diff(before: bytes, after: bytes) -> list[str]:
    """Lines that start with - or +, an element to a line."""
    old, new = (_BETWEEN_TAGS.split(each.decode(errors="replace")) for each in (before, after))
    if max(len(old), len(new)) > _MOST_COMPARED:
        sides = (("-", old, set(new)), ("+", new, set(old)))
        lines = (sign + line for sign, own, other in sides for line in own if line not in other)
    else:
        lines = (n for n in islice(unified_diff(old, new, n=0), 2, None) if not n.startswith("@@"))
    shown = list(islice(lines, _MOST_SHOWN + 1))
    return [*shown[:_MOST_SHOWN], "…"] if len(shown) > _MOST_SHOWN else shown
