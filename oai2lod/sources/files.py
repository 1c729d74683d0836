"""Sources that read files, from a `path` or a `url`."""

import hashlib
from abc import abstractmethod
from collections import deque
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any, ClassVar, Self

from pydantic import Field, model_validator

from oai2lod.config import ConfigPath, HttpUrl, mistake
from oai2lod.errors import SourceError
from oai2lod.fetch import HttpSettings
from oai2lod.notes import Notes
from oai2lod.record import Native, SetInfo
from oai2lod.sources import unpacking
from oai2lod.sources.base import BATCH_BYTES, BATCH_SIZE, Batch, Reading, Rejected, Source
from oai2lod.sources.decoding import Encoding, decoded
from oai2lod.sources.download import download
from oai2lod.sources.rows import content_key

MAX_REMEMBERED_FILES = 1000

Item = Native | Rejected | SetInfo


@dataclass(slots=True)
class File:
    """One file, unpacked, and what its reader finds out about it."""

    # For messages: `export.zip/objects.csv`.
    name: str
    # It can seek.
    stream: IO[bytes]
    notes: Notes = field(default_factory=Notes)
    # The columns or paths met in this file and in those before it, in order.
    names: dict[str, None] = field(default_factory=dict)
    # What a reader keeps from one file to the next.
    carried: dict[str, Any] = field(default_factory=dict)
    # For formats whose last record needs no end mark: how many line ends followed it.
    end_mark: int | None = None
    may_be_empty: bool = False


class FileSource(Source, HttpSettings):
    """A subclass turns one file into records."""

    # The `format` of records that do not give their own.
    kind: ClassVar[str]
    # What to take from a folder or zip that holds other files as well.
    suffixes: ClassVar[tuple[str, ...]] = ()
    # Whether one file may need what another leaves in `File.carried`, so that all are read twice.
    shares_definitions: ClassVar[bool] = False

    path: ConfigPath | None = None
    """A file, a folder, or a glob such as "exports/*.csv". Files may be gzipped or zipped."""
    url: HttpUrl | None = Field(default=None, repr=False)
    """The address of a file, in place of `path`. It is fetched again only once it has changed."""

    @model_validator(mode="after")
    def _has_one_location(self) -> Self:
        if self.path and self.url:
            raise mistake("give either `path` or `url`, not both", "url")
        if not (self.path or self.url):
            raise mistake("this is required, unless the source has a `url`", "path")
        return self

    @abstractmethod
    def parse(self, file: File) -> Iterator[Item]:
        """Raises SourceError where the file is cut short, without giving the half record."""

    def check_names(self, names: Collection[str], where: str) -> None:
        """Raises ConfigError if the settings name something that no record has."""

    def review(self, carried: dict[str, Any], notes: Notes) -> None:
        """Say what shows only once every file has been read."""

    def check_state(self, state: dict[str, Any]) -> None:
        """Raises ConfigError if the settings name a column that the last harvest did not meet."""
        if names := state.get("names"):
            self.check_names(names, "the last harvest")

    def changed_at(self) -> float:
        if self.path is None:
            return 0
        try:
            files = [path for _, path in unpacking.find(self.path, self.suffixes, Notes())]
            # Removing a file from a folder changes only the folder.
            folders = {path.parent for path in files} if self.path.is_dir() else ()
            return max(path.stat().st_mtime for path in (*files, *folders))
        except (SourceError, OSError):
            return 0

    def read(self, reading: Reading) -> Iterator[Batch]:
        if self.path:
            files = unpacking.find(self.path, self.suffixes, reading.notes)
            yield from _Run(self, reading).batches(files, {})
            return
        # Other settings, or another release, may read the same bytes differently.
        settings = repr(
            (version("oai2lod"), self.model_dump(exclude={"every", "name", "description"}))
        )
        fingerprint = hashlib.sha256(settings.encode()).hexdigest()[:16]
        current = not reading.full and reading.state.get("settings") == fingerprint
        # Windows cannot remove a file that an abandoned transfer still has open.
        with TemporaryDirectory(prefix="oai2lod-", ignore_cleanup_errors=True) as folder:
            copy = Path(folder, "download")
            known = reading.state.get("validators", {}) if current else {}
            if fetched := download(self, self.url or "", known, copy, reading):
                state = {"settings": fingerprint, "validators": fetched.validators}
                yield from _Run(self, reading).batches([(fetched.name, copy)], state)


class TextFileSource(FileSource):
    encoding: Encoding | None = None
    """The code page of files that are not Unicode, such as "windows-1250". Default: detected."""

    def text(self, file: File) -> AbstractContextManager[IO[str]]:
        return decoded(file.stream, file.name, self.encoding, file.notes)


class _Run:
    """One reading of all of a source's files."""

    def __init__(self, source: FileSource, reading: Reading) -> None:
        self.source, self.reading = source, reading
        self.names: dict[str, None] = {}
        self.carried: dict[str, Any] = {}
        self.failures: list[str] = []
        # Of each file: how many records it had, a digest of the last, and its end mark.
        self.endings: dict[str, list[Any]] = {}
        self.formats: list[str] = []

    def batches(self, files: list[tuple[str, Path]], state: dict[str, Any]) -> Iterator[Batch]:
        may_be_several = len(files) > 1 or files[0][0].lower().endswith(".zip")
        if self.source.shares_definitions and may_be_several:
            rehearsal = _Run(self.source, Reading())
            deque(rehearsal._items(files), maxlen=0)
            self.carried = rehearsal.carried
        pending: list[Item] = []
        size = 0
        for item in self._items(files):
            pending.append(item)
            size += len(_bytes_of(item))
            if len(pending) >= BATCH_SIZE or size >= BATCH_BYTES:
                yield from self._by_format(pending)
                pending, size = [], 0
        where = files[0][0] if len(files) == 1 else "the source"
        if self.names and not self.failures:
            self.source.check_names(self.names, where)
            self.source.review(self.carried, self.reading.notes)
        yield from self._by_format(pending)
        if self.failures:
            more = f" (and {len(self.failures) - 3} more files)" if len(self.failures) > 3 else ""
            raise SourceError("; ".join(self.failures[:3]) + more)
        if not self.formats:
            raise SourceError(f"{where} holds no records")
        state |= {"endings": self.endings, "names": list(self.names)}
        for format in self.formats:
            yield Batch(format, complete=True, state=state if format == self.formats[-1] else None)

    def _by_format(self, items: list[Item]) -> Iterator[Batch]:
        """An item that names no format belongs to that of the record before, or else after."""
        named = (item.format for item in items if isinstance(item, Native) and item.format)
        format = next(named, self.formats[-1] if self.formats else self.source.kind)
        batches: dict[str, Batch] = {}
        for item in items:
            format = (isinstance(item, Native) and item.format) or format
            batch = batches.get(format) or batches.setdefault(format, Batch(format))
            if isinstance(item, Native):
                batch.records.append(item if item.format else item._replace(format=format))
            elif isinstance(item, Rejected):
                batch.rejected.append(item)
            else:
                batch.sets.append(item)
        for format, batch in batches.items():
            if format not in self.formats:
                self.formats.append(format)
                batch.starts = True
                # From here on the archive no longer holds what the old ETag stood for.
                batch.state = self.reading.state | {"validators": {}}
            yield batch

    def _items(self, files: list[tuple[str, Path]]) -> Iterator[Item]:
        """One bad file does not keep the others from being read."""
        notes = self.reading.notes
        for outer, path in files:
            try:
                for name, stream in unpacking.unpacked(outer, path, self.source.suffixes, notes):
                    try:
                        with unpacking.explained(name):
                            yield from self._of_file(
                                File(name, stream, notes, self.names, self.carried)
                            )
                    except SourceError as error:
                        self.failures.append(str(error))
            except SourceError as error:
                self.failures.append(str(error))

    def _of_file(self, file: File) -> Iterator[Item]:
        """Each item is held back until the next, as the last may turn out to be half-written."""
        last: Item | None = None
        count = readable = 0
        try:
            for item in self.source.parse(file):
                if last:
                    yield last
                last = item
                count += 1
                readable += not isinstance(item, Rejected)
        except SourceError:
            yield from [last] if last else []
            raise
        if last:
            self._check_ending(file, count, content_key(_bytes_of(last)))
            yield last
        if isinstance(last, Rejected) and not readable:
            raise SourceError(f"no record of {file.name} is usable; {last.place}: {last.reason}")
        if not last and not file.may_be_empty:
            raise SourceError(f"{file.name} holds no records")

    def _check_ending(self, file: File, count: int, digest: str) -> None:
        """A cut inside the last value shows only beside how the file used to end."""
        if file.end_mark is None:
            return
        known = {} if self.reading.full else self.reading.state.get("endings", {})
        count_before, digest_before, mark_before = known.get(file.name, (0, "", 0))
        if file.end_mark < mark_before and count <= count_before and digest != digest_before:
            raise SourceError(
                f"{file.name} seems cut short: its last record lacks the line end that it used to "
                "have. If the file is whole, harvest once with --full"
            )
        if len(self.endings) < MAX_REMEMBERED_FILES:
            self.endings[file.name] = [count, digest, file.end_mark]


def _bytes_of(item: Item) -> bytes:
    if isinstance(item, Native):
        return item.payload or b""
    return item.raw if isinstance(item, Rejected) else b""
