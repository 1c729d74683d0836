"""A whole config file, with the sources, steps and formats that it names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, PlainValidator, ValidationError, ValidationInfo, model_validator

from oai2lod import iris
from oai2lod.config import ConfigPath, Settings, mistake, plugin, plugin_names, suggestion
from oai2lod.config.cluster import ClusterSettings
from oai2lod.config.graph import GraphSettings
from oai2lod.config.plugins import check_class, is_foreign
from oai2lod.config.reading import ConfigFile, Place
from oai2lod.config.server import ServerSettings, SparqlSettings
from oai2lod.config.storage import DatabaseUrl, Storage
from oai2lod.errors import ConfigError
from oai2lod.formats import foreign
from oai2lod.formats.base import Format
from oai2lod.formats.oai_dc import OaiDc
from oai2lod.graph.snapshots import served_bases
from oai2lod.linking.settings import LinkSettings
from oai2lod.quality.profile import Profile
from oai2lod.sources.base import Source
from oai2lod.steps import order
from oai2lod.steps.base import Step
from oai2lod.steps.chain import Steps
from oai2lod.steps.conditions import Condition
from oai2lod.steps.filters import Unique

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")
_NAME_RULE = "a name may hold only letters without accents, digits, - _ and ."


class _StepList(Settings):
    steps: Steps = Field(default_factory=list)


@dataclass(frozen=True)
class SourceSetup:
    reader: Source
    # Its own, and then those of the whole config.
    steps: list[Step]


@dataclass(frozen=True)
class FormatSetup:
    writer: Format
    steps: list[Step] = field(default_factory=list)


def _with_steps(kind: str, table: Any, info: ValidationInfo) -> tuple[Any, list[Step]]:
    """The plug-in that a table's `type` names, set up from its other keys, and its `steps`."""
    if not isinstance(table, dict):
        raise ValueError(f"this should be a table, under a heading such as [{kind}.name]")
    own = {key: value for key, value in table.items() if key not in ("type", "steps")}
    found = plugin(kind, table.get("type"), "type")
    check_class(found, Source if kind == "sources" else Format, "type")
    built = found.model_validate(own, context=info.context)
    steps = _StepList.model_validate({"steps": table.get("steps", [])}, context=info.context)
    return built, steps.steps


def _source(table: Any, info: ValidationInfo) -> SourceSetup:
    return SourceSetup(*_with_steps("sources", table, info))


def _format(table: Any, info: ValidationInfo) -> FormatSetup:
    setup = FormatSetup(*_with_steps("formats", table, info))
    if is_foreign(setup.writer):
        foreign.check(setup.writer)
    for number, step in enumerate(setup.steps):
        if isinstance(step, Unique):
            raise mistake("`unique` works only among the steps of a source", "steps", number)
    return setup


class VirtualSet(Settings):
    name: str | None = None
    """The set's name, as visitors see it."""
    description: str = ""
    """A sentence or two about the set."""
    where: Condition | None = None
    """Which records are in it. Without this it holds the records of the sets below it."""
    one_per_cluster: bool = False
    """Of records that are linked as the same work, take only one."""


class Config(Settings):
    data_dir: ConfigPath = Field(Path("data"), validate_default=True)
    """The folder for the archive and the SPARQL index."""
    database: DatabaseUrl | None = Field(None, repr=False)
    """A PostgreSQL database to keep the archive in, which several nodes can share."""
    graph: GraphSettings | None = None
    cluster: ClusterSettings | None = None
    server: ServerSettings = Field(default_factory=ServerSettings)
    sparql: SparqlSettings = Field(default_factory=SparqlSettings)
    steps: Steps = Field(default_factory=list)
    """Steps for every source, which run after its own."""
    sources: dict[str, Annotated[SourceSetup, PlainValidator(_source)]] = Field(
        default_factory=dict
    )
    sets: dict[str, VirtualSet] = Field(default_factory=dict)
    formats: dict[str, Annotated[FormatSetup, PlainValidator(_format)]] = Field(
        default_factory=dict
    )
    links: list[LinkSettings] = Field(default_factory=list)
    quality: Profile = Field(default_factory=Profile)

    @model_validator(mode="before")
    @classmethod
    def _type_formats_by_name(cls, table: dict[str, Any]) -> dict[str, Any]:
        formats = table.get("formats")
        for name, format in formats.items() if isinstance(formats, dict) else ():
            if isinstance(format, dict) and "type" not in format:
                if name not in (known := plugin_names("formats")):
                    message = f"unknown format; {suggestion(name, known)}"
                    raise mistake(
                        f'{message} (one of your own needs type = "xslt")', "formats", name
                    )
                format["type"] = name
        return table

    @model_validator(mode="after")
    def _check_names(self) -> "Config":
        for kind, names in (("sources", self.sources), ("formats", self.formats)):
            for name in names:
                if not _NAME.fullmatch(name):
                    raise mistake(_NAME_RULE, kind, name)
        self.formats = {"oai_dc": FormatSetup(OaiDc())} | self.formats
        if not isinstance(self.formats["oai_dc"].writer, OaiDc):
            raise mistake(
                "the protocol fixes what oai_dc is; use another name", "formats", "oai_dc"
            )
        for spec, virtual in self.sets.items():
            self._check_set(spec, virtual)
        self.sets = {
            s: self.sets[s] for s in iris.with_ancestors(tuple(self.sets)) if s in self.sets
        }
        for place, condition in self.conditions():
            self._check_condition(place, condition)
        for number, link in enumerate(self.links):
            self._check_source(link.source, "links", number, "source")
            if not link.is_remote:
                self._check_source(link.target, "links", number, "target")
        for setup in self.sources.values():
            setup.steps.extend(self.steps)
        return self

    def _check_set(self, spec: str, virtual: VirtualSet) -> None:
        if not all(map(_NAME.fullmatch, spec.split(":"))):
            raise mistake(f"{_NAME_RULE}, with : between a set and one below it", "sets", spec)
        if spec.partition(":")[0] in self.sources:
            raise mistake("a source has this name, and is a set already", "sets", spec)
        if not (virtual.where or virtual.one_per_cluster or self.has_subsets(spec)):
            raise mistake("say which records are in this set, with `where`", "sets", spec)

    def has_subsets(self, spec: str) -> bool:
        return any(other.startswith(f"{spec}:") for other in self.sets)

    def _check_source(self, name: str, *place: str | int) -> None:
        if name not in self.sources:
            raise mistake(f'there is no source "{name}"; {suggestion(name, self.sources)}', *place)

    def conditions(self) -> Iterator[tuple[Place, Condition]]:
        """Every condition, nested ones too, with the place of the table that it stands in."""
        tables: list[tuple[Place, Step | VirtualSet]] = [
            ((kind, name, "steps", number), step)
            for kind, setups in (("sources", self.sources), ("formats", self.formats))
            for name, setup in setups.items()
            for number, step in enumerate(setup.steps)
            if not any(step is shared for shared in self.steps)
        ]
        tables += [(("steps", number), step) for number, step in enumerate(self.steps)]
        tables += [(("sets", spec), virtual) for spec, virtual in self.sets.items()]
        for place, table in tables:
            for condition in table.where.walk() if table.where else ():
                yield (*place, "where"), condition

    def warnings(self, source: str) -> list[str]:
        """What is allowed but probably not meant, in the steps for a source's records."""
        own = order.placed(f"sources.{source}.steps", self.sources[source].steps)
        found = list(order.warnings(own))
        for name, format in self.formats.items():
            found += order.warnings(order.placed(f"formats.{name}.steps", format.steps), own)
        return found

    def _check_condition(self, place: Place, condition: Condition) -> None:
        """One on a source or set that does not exist would silently match nothing."""
        for name in condition.source or ():
            self._check_source(name, *place)
        # Virtual sets are decided after a source's steps, in the order of the file.
        virtual = [] if place[0] in ("sources", "steps") else list(self.sets)
        if place[0] == "sets":
            del virtual[virtual.index(str(place[1])) :]
        known = [*self.sources, *iris.with_ancestors(tuple(virtual))]
        for spec in condition.set or ():
            if spec not in known and spec.partition(":")[0] not in self.sources:
                message = f'no set "{spec}" is known at this point; {suggestion(spec, known)}'
                raise mistake(f'{message} (a source\'s own set is "source:set")', *place)


@dataclass(frozen=True)
class Project:
    path: Path
    config: Config
    # The config file and every file that it depends on.
    files: frozenset[Path]
    # The file's tables before `${NAME}` is expanded, so without its secrets.
    written: dict[str, Any]

    @classmethod
    def load(cls, path: Path) -> "Project":
        """Raises ConfigError."""
        file, path = ConfigFile(path), path.absolute()
        files = {path}
        try:
            context = {"folder": path.parent, "files": files}
            config = Config.model_validate(file.table(), context=context)
        except ValidationError as error:
            raise file.error(error) from None
        return cls(path, config, frozenset(files), file.written)

    @property
    def data_dir(self) -> Path:
        return self.config.data_dir

    @property
    def storage(self) -> Storage:
        return Storage(self.data_dir, self.config.database)

    def bases(self) -> list[str]:
        """The base URL. While servers run it is theirs, which their command lines may have set."""
        configured = self.config.server.base
        return sorted(served_bases(self.data_dir), key=configured.__ne__) or [configured]

    def chosen(self, names: list[str] | None) -> list[str]:
        """The sources with these names, or all."""
        for name in names or ():
            if name not in self.config.sources:
                hint = suggestion(name, self.config.sources)
                raise ConfigError(f'{self.path.name} has no source "{name}"; {hint}')
        return list(dict.fromkeys(names or self.config.sources))
