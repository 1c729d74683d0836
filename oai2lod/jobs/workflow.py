"""All that happens to a batch between its source and the archive, as a pure function."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from hashlib import sha256
from importlib.metadata import version
from typing import NamedTuple

import orjson

from oai2lod import iris
from oai2lod.archive.entry import Entry, Output
from oai2lod.archive.items import Item, Packed
from oai2lod.archive.outputs import Described, rules_in
from oai2lod.archive.publish import Result
from oai2lod.config import Settings
from oai2lod.errors import RecordError
from oai2lod.formats import envelope, rdf, stored
from oai2lod.formats.base import NotOffered
from oai2lod.mapping import legacy
from oai2lod.mapping.mapper import Mapper
from oai2lod.mapping.merge import merged
from oai2lod.notes import Notes
from oai2lod.project import Config, FormatSetup, VirtualSet
from oai2lod.record import Native, Provenance, Record, Value
from oai2lod.resources import built_in_files
from oai2lod.sources.package import PackageSource, delivery
from oai2lod.steps import chain
from oai2lod.steps.base import Context, Dropped, Step, Trail, trail_of
from oai2lod.steps.filters import Repeat, Unique

Watch = Callable[[str, Record], None]

_METADATA_PREFIX = re.compile(r"[A-Za-z0-9\-_.!~*'()]+")
_STEP = re.compile(r"(?:formats\.(\S+)|sources\.\S+)\.steps\[(\d+)\]")


@dataclass(slots=True)
class Task:
    """One item to work on."""

    item: Item
    # Native versions that came with this run, and when.
    arrived: list[Native] = field(default_factory=list)
    now: int = 0
    # The current versions from earlier runs.
    stored: list[Packed] = field(default_factory=list)
    # The claims that other items have won, each with the winner's key.
    lost: Mapping[str, str] = field(default_factory=dict)


class Done(NamedTuple):
    results: list[Result]
    notes: Notes
    # The native formats that records of this batch are offered in.
    formats: dict[str, Described]


@cache
def _built_in() -> str:
    """A new release, or an edit in a checkout, may map differently."""
    texts = (file.read_bytes() for file in built_in_files())
    return version("oai2lod") + sha256(b"".join(texts)).hexdigest()


@dataclass(frozen=True)
class Workflow:
    source: str
    mapper: Mapper
    format_names: tuple[str, ...]
    provenance_url: str
    publish_native: bool
    steps: list[Step]
    sets: dict[str, VirtualSet]
    formats: dict[str, FormatSetup]
    # Each of its stored records holds a mapped record and a native one.
    is_packaged: bool = False

    @classmethod
    def of(cls, config: Config, name: str) -> "Workflow":
        reader, steps = config.sources[name].reader, config.sources[name].steps
        mapper = Mapper(
            reader.stylesheet, reader.fields, legacy.Origin(name, reader.provenance_url)
        )
        about = (reader.format_names, reader.provenance_url, reader.publish_native)
        is_packaged = isinstance(reader, PackageSource)
        return cls(name, mapper, *about, steps, config.sets, config.formats, is_packaged)

    @cached_property
    def recipe(self) -> str:
        """Changes whenever the same native records might give another result."""

        def prints(*things: Settings | None) -> list[str]:
            return [chain.fingerprint(thing).hex() for thing in things if thing is not None]

        stylesheet = self.mapper.stylesheet
        parts = [
            _built_in(),
            stylesheet and sha256(b"".join(stylesheet.parts)).hexdigest(),
            stylesheet and legacy.is_meant_by(stylesheet) and list(self.mapper.origin),
            {name: prints(*rules) for name, rules in (self.mapper.fields or {}).items()},
            [self.format_names, self.publish_native, prints(*self.steps)],
            {spec: [each.one_per_cluster, *prints(each.where)] for spec, each in self.sets.items()},
            {name: prints(each.writer, *each.steps) for name, each in self.formats.items()},
        ]
        return sha256(orjson.dumps(parts)).hexdigest()[:16]

    @property
    def makes_claims(self) -> bool:
        """Whether what it makes of one item can depend on other items."""
        return any(isinstance(step, Unique) for step in self.steps) or any(
            each.one_per_cluster for each in self.sets.values()
        )

    def __call__(self, tasks: Sequence[Task], watch: Watch | None = None) -> Done:
        done = Done([], Notes(), {})
        natives = [self._current(task) for task in tasks]
        for task, own, record in zip(
            tasks, natives, self._mapped(tasks, natives, done), strict=True
        ):
            result = Result(task.item, [Packed.of(native, task.now) for native in task.arrived])
            done.results.append(result)
            trail = Trail(done.notes)
            context = Context(own, trail)
            try:
                if isinstance(record, RecordError):
                    raise record
                if record:
                    result.entry = self._entry(record, task, context, result.claims, done, watch)
                elif not any(packed.payload for packed in task.stored) and task.arrived:
                    result.born_deleted = self._own_sets(task.arrived)
            except Dropped as reason:
                result.dropped = str(reason)
                kind = reason.kind if isinstance(reason, Repeat) else reason
                done.notes.add(f"dropped by {kind}", task.item.identifier)
            except RecordError as error:
                result.problem = str(error)
                done.notes.add("set aside: mapping failed", f"{task.item.key}: {error}")
            if trail.changed:
                result.steps = _numbered(tuple(trail.changed))
        return done

    def _current(self, task: Task) -> list[Native]:
        """The item's live native records, the leading format first."""
        by_format = {packed.format: packed.unpacked(task.item.key) for packed in task.stored}
        by_format |= {native.format: native for native in task.arrived}
        # A format that has left the config counts only until another has taken its place.
        chosen = [name for name in self.format_names if name in by_format] or sorted(by_format)
        live = [by_format[name] for name in chosen if by_format[name].payload is not None]
        if self.is_packaged:
            return [part for native in live for part in delivery.opened(native)]
        return live

    def _mapped(
        self, tasks: Sequence[Task], natives: list[list[Native]], done: Done
    ) -> list[Record | RecordError | None]:
        parts: list[list[Record | RecordError]] = [[] for _ in tasks]
        for rank in range(1 if self.is_packaged else max(map(len, natives), default=0)):
            having = [n for n, own in enumerate(natives) if len(own) > rank]
            entries = [(tasks[n].item.identifier, natives[n][rank]) for n in having]
            for n, record in zip(having, self.mapper.map(entries, done.notes), strict=True):
                parts[n].append(record)
        return [merged(records) if records else None for records in parts]

    def _own_sets(self, natives: Sequence[Native]) -> tuple[str, ...]:
        specs = {iris.source_set(self.source, spec) for native in natives for spec in native.sets}
        return (self.source, *sorted(specs))

    def _entry(
        self,
        record: Record,
        task: Task,
        context: Context,
        claims: dict[str, bool],
        done: Done,
        watch: Watch | None,
    ) -> Entry:
        record.identifier, record.source = task.item.identifier, self.source
        natives, trail = context.natives, trail_of(context)
        record.sets = self._own_sets(natives)

        def claim(place: str, key: str) -> bool:
            name = _claim_name(place, key)
            return claims.setdefault(name, name not in task.lost)

        if watch:
            watch("mapped", record.copy())
        try:
            chain.run(self.steps, record, context, f"sources.{self.source}.steps", watch)
        except Dropped:
            # What a later step drops must not push out another record with the same key.
            trail.claims.clear()
            raise
        for place, key in trail.claims:
            if not claim(place, key):
                raise Repeat(place, task.lost[_claim_name(place, key)])
        for origin in dict.fromkeys(iris.repair_iri(n.origin) for n in natives if n.origin):
            if origin:
                record.add("oai2lod:origin", Value.iri(origin))
        self._join_sets(record, context, task.item.cluster, claim)
        entry = Entry.of(record)
        entry.outputs = self._outputs(record, entry.body, context, task, done, watch)
        entry.triples = rdf.unplaced_ntriples(record)
        return entry

    def _join_sets(
        self,
        record: Record,
        context: Context,
        cluster: str | None,
        claim: Callable[[str, str], bool],
    ) -> None:
        """A set below another takes only records that the one above would take."""
        refused: list[str] = []
        for spec, virtual in self.sets.items():
            place = trail_of(context).place = f"sets.{spec}"
            if (
                spec.startswith(tuple(refused))
                or (virtual.where and not virtual.where.holds(record, context))
                or (virtual.one_per_cluster and cluster and not claim(place, cluster))
            ):
                refused.append(f"{spec}:")
            elif virtual.where or virtual.one_per_cluster:
                record.sets += (spec,)

    def _outputs(
        self,
        record: Record,
        body: bytes,
        context: Context,
        task: Task,
        done: Done,
        watch: Watch | None,
    ) -> dict[str, Output]:
        outputs, is_quoting = {}, stored.quotes_placeholder(record.identifier, body)
        about = self._about(context.natives[0], task, altered=True)
        for name, format in self.formats.items():
            own = record.copy() if format.steps else record
            try:
                chain.run(format.steps, own, context, f"formats.{name}.steps", watch)
                outputs[name] = _output(stored.rendered(format.writer, own, is_quoting), about)
            except (Dropped, NotOffered, RecordError) as reason:
                outputs[name] = Output(None, None, str(reason))
                for rule in rules_in(str(reason)):
                    done.notes.add(f"not offered as {name}: {rule}", record.identifier)
        for native in context.natives if self.publish_native else ():
            name, payload = native.format, native.payload or b""
            namespace, schema = envelope.namespace_and_schema(payload)
            # OAI-PMH wants a namespace, and a payload without one would fall into the envelope's.
            if name not in outputs and namespace and _METADATA_PREFIX.fullmatch(name):
                outputs[name] = _output(payload, self._about(native, task, altered=False))
                done.formats.setdefault(name, Described(name, namespace, schema or namespace))
        return outputs

    def _about(self, native: Native, task: Task, altered: bool) -> bytes:
        if not self.provenance_url:
            return b""
        harvested = task.now
        if all(arrived.format != native.format for arrived in task.arrived):
            harvested = next(p.harvested for p in task.stored if p.format == native.format)
        date = envelope.datestamp(harvested)
        namespace = envelope.namespace_and_schema(native.payload or b"")[0]
        ours = Provenance(
            date, altered, self.provenance_url, native.key, native.datestamp or date, namespace
        )
        return envelope.provenance([ours, *native.earlier])


def _claim_name(place: str, key: str) -> str:
    return f"{place} {sha256(key.encode()).hexdigest()[:32]}"


@lru_cache(maxsize=1024)
def _numbered(places: tuple[str, ...]) -> str:
    """`2 edm:1` for the source's second step and the first of the format edm."""
    steps = filter(None, map(_STEP.match, places))
    return " ".join(dict.fromkeys(":".join(filter(None, step.groups())) for step in steps))


def _output(metadata: bytes, about: bytes) -> Output:
    """The `about` tells where this metadata came from, so it changes only along with it."""
    return Output(b"<metadata>%b</metadata>%b" % (metadata, about), sha256(metadata).digest()[:16])
