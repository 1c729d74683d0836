import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest
from sqlalchemy import create_engine

from oai2lod.archive import records, sets, sqlite
from oai2lod.archive.database import Archive, migrate
from oai2lod.config.storage import Storage
from oai2lod.errors import Oai2lodError
from oai2lod.record import SetInfo


def tables(path):
    with closing(sqlite3.connect(path)) as connection:
        found = connection.execute("SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL")
        described = {name: " ".join(sql.split()) for name, sql in found}
        described["alembic_version"] = connection.execute(
            "SELECT * FROM alembic_version"
        ).fetchall()
        return described


def test_the_migrations_give_what_a_new_archive_has(tmp_path):
    engine = create_engine(f"sqlite:///{tmp_path}/migrated.sqlite")
    with engine.begin() as connection:
        migrate(connection)
    engine.dispose()
    with closing(Archive(Storage(tmp_path))) as archive:
        assert tables(tmp_path / "migrated.sqlite") == tables(archive.storage.file)


def test_an_archive_from_a_newer_release_is_refused(tmp_path):
    with closing(Archive(Storage(tmp_path))) as archive, archive.writing() as transaction:
        transaction.connection.exec_driver_sql("UPDATE alembic_version SET version_num = '99'")
    with pytest.raises(Oai2lodError, match="format 99, from a newer release"):
        Archive(Storage(tmp_path))


def test_a_damaged_archive_is_named(tmp_path):
    (tmp_path / "archive.sqlite").write_text("This is not a database at all. " * 10)
    with pytest.raises(Oai2lodError, match=r"archive\.sqlite: file is not a database"):
        Archive(Storage(tmp_path))


def date_of_a_change(archive, monkeypatch, name, *moments):
    """The clock shows each moment in turn, and then stays at the last."""
    clock = iter(moments)
    monkeypatch.setattr(sqlite, "time", SimpleNamespace(time=lambda: next(clock, moments[-1])))
    with archive.writing() as transaction:
        sets.declare(transaction, [SetInfo("a", name)])
    with archive.reading() as connection:
        return records.last_changed(connection)


def test_a_change_is_dated_no_earlier_than_the_end_of_its_commit(tmp_path, monkeypatch):
    with closing(Archive(Storage(tmp_path))) as archive:
        assert date_of_a_change(archive, monkeypatch, "A", 100.9, 103.2) == 103


def test_datestamps_do_not_follow_a_clock_that_goes_back(tmp_path, monkeypatch):
    with closing(Archive(Storage(tmp_path))) as archive:
        assert date_of_a_change(archive, monkeypatch, "A", 200) == 200
        assert date_of_a_change(archive, monkeypatch, "B", 150) == 200
