"""Making a backup, and pruning old versions."""

import shutil
import time
from collections import Counter
from pathlib import Path
from uuid import uuid4

from oai2lod.archive import copying, files, pruning, runs, versions
from oai2lod.archive.database import Archive, Transaction
from oai2lod.config import suggestion
from oai2lod.config.storage import Storage
from oai2lod.errors import ConfigError, Oai2lodError
from oai2lod.jobs.job import Listener, holding
from oai2lod.sources.filenames import is_clutter


def backup(archive: Archive, target: Path) -> Path:
    """Make a data folder with the archive as it is now, whole or not at all. Gives the file."""
    partial = target.absolute().with_name(f".{target.name}.{uuid4().hex[:8]}.partial")
    try:
        if target.exists() and not _is_empty(target):
            raise ConfigError(f"{target} is in use; name a new or empty folder")
        # An empty folder may be a mounted disk, which cannot be replaced.
        partial = target / partial.name if target.exists() else partial
        partial.mkdir(parents=True)
        copy = _copy(archive, partial)
        if found := files.damage(copy):
            raise Oai2lodError(f"the copy is damaged, so none was kept: {found[0]}")
        target.mkdir(exist_ok=True)
        return copy.replace(target / copy.name)
    except OSError as error:
        raise Oai2lodError(f"cannot write {target}: {error.strerror or error}") from error
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _is_empty(folder: Path) -> bool:
    """But for what a system keeps on a new disk, or leaves in a folder that has been looked at."""
    return folder.is_dir() and all(
        is_clutter(entry.name) or entry.name == "lost+found" for entry in folder.iterdir()
    )


def _copy(archive: Archive, folder: Path) -> Path:
    """Always an SQLite file, which needs no server to be read, and which `migrate` takes."""
    if not archive.is_shared:
        return files.copy(archive.storage.file, folder)
    scratch = Storage(folder / "scratch")
    scratch.folder.mkdir(0o700)
    with archive.reading() as connection:

        def fill(transaction: Transaction) -> None:
            copying.copy(connection, transaction)

        Archive(scratch, fill).close()
    return files.copy(scratch.file, folder)


def stored_sources(archive: Archive, wanted: list[str]) -> list[str]:
    """These sources or all, withdrawn ones too. Raises ConfigError."""
    with archive.reading() as connection:
        known = runs.every_source(connection)
    for name in wanted:
        if name not in known:
            raise ConfigError(f'the archive has no source "{name}"; {suggestion(name, known)}')
    return list(dict.fromkeys(wanted)) or known


def prune(
    archive: Archive, sources: list[str], keep: int, age: float, listener: Listener, dry: bool
) -> dict[str, int]:
    counts = Counter(dict.fromkeys(("items", "versions", "native_records", "bytes"), 0))
    before = time.time() - age
    for name in sources:
        # A rollback must not lose what it is about to restore.
        with holding(archive, name, "pruning", listener), archive.reading() as connection:
            for pasts in versions.every(connection, name):
                cuts = [cut for past in pasts if (cut := pruning.cut(past, keep, before))]
                for cut in cuts:
                    counts.update(items=1, versions=len(cut.versions), bytes=cut.size)
                    counts.update(native_records=len(cut.natives))
                if cuts and not dry:
                    with archive.writing() as transaction:
                        pruning.apply(transaction, cuts)
    if counts["versions"] and not dry:
        archive.shrink()
    return dict(counts)
