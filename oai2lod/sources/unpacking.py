"""Finding the files that a `path` means, and opening them through gzip and zip."""

import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeVar

from oai2lod.errors import SourceError
from oai2lod.notes import Notes
from oai2lod.sources import filenames

T = TypeVar("T")

# Past the allowance, a file may unpack to this many times its size. Catalogues reach about 40.
MAX_EXPANSION = 300
EXPANSION_ALLOWANCE = 64 * 2**20
MAX_NESTING = 3

_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)
_NOT_UNPACKED = {
    b"BZh91AY": "bzip2",
    b"\xfd7zXZ": "xz",
    b"7z\xbc\xaf": "7-Zip",
    b"Rar!\x1a": "RAR",
    b"\x28\xb5\x2f\xfd": "Zstandard",
}


def find(path: Path, suffixes: tuple[str, ...], notes: Notes) -> list[tuple[str, Path]]:
    """The name and path of a file, of the files below a folder, or of those matching a glob."""
    with explained(str(path)):
        if path.is_dir():
            folder = path
            paths = list(_below(path))
        elif path.exists():
            return [(filenames.of_path(Path(path.name)), path)]
        else:
            # On Windows not even the root need exist.
            folder = next((parent for parent in path.parents if parent.is_dir()), path)
            pattern = path.relative_to(folder).as_posix()
            if not set(pattern) & set("*?["):
                raise SourceError(f"there is no file or folder {path}")
            try:
                paths = [match for match in folder.glob(pattern) if not match.is_dir()]
            except ValueError as error:
                raise SourceError(f"{path} is not a usable glob: {error}") from error
            suffixes = ()
    named = [(filenames.of_path(file.relative_to(folder)), file) for file in paths]
    found = _chosen(named, suffixes, notes)
    if not found:
        raise SourceError(f"there are no files at {path}")
    return found


def _below(folder: Path) -> Iterator[Path]:
    """The folder may also hold the config, and the data that we keep ourselves."""
    for parent, folders, names in os.walk(folder, onerror=_raise):
        if "locks" in folders and ("graph" in folders or "archive.sqlite" in names):
            folders[:] = set(folders) - {"locks", "graph"}
        # Some of those that a system keeps on a disk cannot even be listed.
        folders[:] = [name for name in folders if not filenames.is_clutter(name)]
        for name in names:
            if not (name.endswith(".toml") or name.startswith("archive.sqlite")):
                yield Path(parent, name)


def _raise(error: OSError) -> None:
    raise error


def _chosen(
    files: list[tuple[str, T]], suffixes: tuple[str, ...], notes: Notes
) -> list[tuple[str, T]]:
    """The visible files named like the type or, where none is, all visible files."""
    names = {name for name, _ in files if not filenames.is_clutter(name)}
    endings = (*suffixes, ".zip") if suffixes else ()
    wanted = {name for name in names if name.lower().removesuffix(".gz").endswith(endings)} or names
    for name in sorted(names - wanted):
        notes.add("a file was passed over, as its name is not that of this type", name)
    return sorted((file for file in files if file[0] in wanted), key=lambda file: file[0])


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Turns a failure to read into a SourceError."""
    try:
        yield
    except _DAMAGE as error:
        raise SourceError(f"{name} is cut short or damaged: {error}") from error
    except OSError as error:
        raise SourceError(f"cannot read {name}: {error.strerror or error}") from error


def unpacked(
    name: str, path: Path, suffixes: tuple[str, ...], notes: Notes
) -> Generator[tuple[str, IO[bytes]], None, None]:
    """The file, or each file packed in it. A stream can seek, and is open until the next."""
    with explained(name), path.open("rb") as stream:
        before = os.fstat(stream.fileno())
        budget = _Budget(name, before.st_size)
        yield from _contents(name, stream, suffixes, notes, budget, 0)
        after = os.fstat(stream.fileno())
    if (before.st_size, before.st_mtime_ns) != (after.st_size, after.st_mtime_ns):
        raise SourceError(f"{name} was being written while it was read; harvest it again")


class _Budget:
    def __init__(self, name: str, size: int) -> None:
        self.name = name
        self.left = EXPANSION_ALLOWANCE + size * MAX_EXPANSION

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            raise SourceError(
                f"{self.name} unpacks to more than {MAX_EXPANSION} times its size, which is the "
                "limit; if it is genuine, unpack it first"
            )


class _Metered(io.RawIOBase):
    """Charges each unpacked byte to the budget once, however often it is read."""

    def __init__(self, inner: io.BufferedIOBase | IO[bytes], budget: _Budget) -> None:
        self._inner, self._budget = inner, budget
        self._furthest = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._inner.read(len(buffer))
        buffer[: len(data)] = data
        position = self._inner.tell()
        self._budget.spend(max(0, position - self._furthest))
        self._furthest = max(self._furthest, position)
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._inner.seek(offset, whence)


def _contents(
    name: str,
    stream: IO[bytes],
    suffixes: tuple[str, ...],
    notes: Notes,
    budget: _Budget,
    depth: int,
) -> Iterator[tuple[str, IO[bytes]]]:
    head = stream.read(262)
    stream.seek(0)
    if depth > MAX_NESTING:
        raise SourceError(f"{name} is packed more than {MAX_NESTING} times over; unpack it first")
    below = partial(_contents, suffixes=suffixes, notes=notes, budget=budget, depth=depth + 1)
    packers = [packer for magic, packer in _NOT_UNPACKED.items() if head.startswith(magic)]
    if packers or head[257:] == b"ustar":
        packer = packers[0] if packers else "tar"
        raise SourceError(f"{name} is a {packer} archive; unpack it, or use gzip or zip")
    if head.startswith(b"\x1f\x8b"):
        with gzip.GzipFile(fileobj=stream, mode="rb") as inner:
            yield from below(name, io.BufferedReader(_Metered(inner, budget), 2**16))
        return
    if not head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield name, stream
        return
    with zipfile.ZipFile(stream) as archive:
        members = filenames.members(archive)
        names = {member for member, _ in members}
        if "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= names:
            # A workbook is a zip too, which its own reader unpacks.
            budget.spend(sum(info.file_size for _, info in members))
            stream.seek(0)
            yield name, stream
            return
        chosen = _chosen(members, suffixes, notes)
        if not chosen:
            raise SourceError(f"{name} holds no files")
        for member, info in chosen:
            try:
                packed = archive.open(info)
            except RuntimeError as error:
                cause = "it needs a password" if info.flag_bits & 1 else error
                raise SourceError(f"cannot unpack {member} from {name}: {cause}") from error
            with packed:
                yield from below(
                    f"{name}/{member}", io.BufferedReader(_Metered(packed, budget), 2**16)
                )
