"""Moving an archive from a data folder into PostgreSQL."""

from contextlib import ExitStack, closing
from pathlib import Path

from oai2lod import locks
from oai2lod.archive import copying, records
from oai2lod.archive.database import Archive, Transaction
from oai2lod.config.storage import Storage
from oai2lod.errors import ConfigError, Oai2lodError
from oai2lod.graph.snapshots import served_bases
from oai2lod.project import Project


def migrate(project: Project, folder: Path, progress: copying.Progress) -> tuple[str, int]:
    """Whole or not at all. Gives the database's name, and how many items are published."""
    old = Storage(folder)
    if not project.storage.database:
        raise ConfigError(
            f"{project.path.name} names no database to move to; add, above its first table,"
            ' database = "postgresql://user:password@host/name"'
        )
    if not Archive.exists(old):
        raise ConfigError(f"there is no archive in {folder}")
    # What they wrote afterwards would be left behind.
    if served_bases(folder) or any(map(locks.is_held, folder.glob("locks/*.lock"))):
        raise Oai2lodError(f"a server or a job is using {folder}; stop it first")
    with ExitStack() as stack:
        source = stack.enter_context(closing(Archive(old)))
        connection = stack.enter_context(source.writing()).connection

        def fill(transaction: Transaction) -> None:
            if found := source.damage():
                raise Oai2lodError(f"{source.name} is damaged, so it was not moved: {found[0]}")
            copying.copy(connection, transaction, progress)

        target = stack.enter_context(closing(Archive(project.storage, fill)))
        return target.name, records.count(connection)
