import queue
import random
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from sqlalchemy import create_engine

from oai2lod.archive import items, records, runs, sets
from oai2lod.archive.database import Archive, migrate
from oai2lod.archive.schema import core
from oai2lod.config.storage import Storage
from oai2lod.errors import Oai2lodError
from oai2lod.record import SetInfo
from tests.support.databases import sql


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


def test_the_migrations_give_what_a_new_archive_has_on_postgresql(postgresql, tmp_path):
    migrated, new = postgresql.database(), postgresql.database()
    engine = create_engine(migrated.replace("postgresql:", "postgresql+psycopg:"))
    with engine.begin() as connection:
        migrate(connection)
    engine.dispose()
    Archive(Storage(tmp_path, new)).close()
    columns = "table_name, column_name, data_type, collation_name, is_nullable, column_default"
    for query in (
        f"SELECT {columns} FROM information_schema.columns WHERE table_schema = 'public'"
        " ORDER BY table_name, ordinal_position",
        "SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'"
        " AND tablename != 'alembic_version' ORDER BY 1",
        "SELECT * FROM alembic_version",
    ):
        assert sql(migrated, query) == sql(new, query) != []


def test_an_archive_from_a_newer_release_is_refused(storage):
    with closing(Archive(storage)) as archive, archive.writing() as transaction:
        transaction.connection.exec_driver_sql("UPDATE alembic_version SET version_num = '99'")
    with pytest.raises(Oai2lodError, match="format 99, from a newer release"):
        Archive(storage)


def test_a_damaged_archive_is_named(tmp_path):
    (tmp_path / "archive.sqlite").write_text("This is not a database at all. " * 10)
    with pytest.raises(Oai2lodError, match=r"archive\.sqlite: file is not a database"):
        Archive(Storage(tmp_path))


def date_of_a_change(archive, monkeypatch, name, *moments):
    """The clock shows each moment in turn, and then stays at the last."""
    clock = iter(moments)
    monkeypatch.setattr(archive._backend, "now", lambda *_: next(clock, moments[-1]))
    with archive.writing() as transaction:
        sets.declare(transaction, [SetInfo("a", name)])
    with archive.reading() as connection:
        return records.last_changed(connection)


def test_a_change_is_dated_no_earlier_than_the_end_of_its_commit(storage, monkeypatch):
    with closing(Archive(storage)) as archive:
        assert date_of_a_change(archive, monkeypatch, "A", 100.9, 103.2) == 103


def test_datestamps_do_not_follow_a_clock_that_goes_back(storage, monkeypatch):
    with closing(Archive(storage)) as archive:
        assert date_of_a_change(archive, monkeypatch, "A", 200) == 200
        assert date_of_a_change(archive, monkeypatch, "B", 150) == 200


def test_writers_that_start_at_once_make_one_archive_and_an_unbroken_sequence(storage):
    def write(writer):
        with closing(Archive(storage)) as archive:
            for number in range(10):
                with suppress(KeyError), archive.writing() as transaction:
                    sets.declare(transaction, [SetInfo(f"{writer}-{number}", "")])
                    if number % 5 == 0:
                        raise KeyError

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(write, range(4)))
    with closing(Archive(storage)) as archive, archive.reading() as connection:
        rows = connection.exec_driver_sql("SELECT id, time FROM changes ORDER BY id").all()
        assert [row.id for row in rows] == list(range(1, 33))
        assert [row.time for row in rows] == sorted(row.time for row in rows)
        assert sets.count(connection) == 32


def test_a_reader_sees_one_moment(storage):
    with closing(Archive(storage)) as archive, archive.reading() as connection:
        assert sets.count(connection) == 0
        with archive.writing() as transaction:
            sets.declare(transaction, [SetInfo("a", "A")])
        assert sets.count(connection) == 0


def test_any_text_comes_back_as_it_went_in_and_in_byte_order(storage):
    rng = random.Random(0)
    noise = "".join(chr(rng.randrange(0x4E00, 0x9FFF)) for _ in range(2000))
    odd = ["", "a\0", "a\0b", "a\1", "a\1\1", "a\1\3", "a\2", "a", "B", "b", "_", "é", "z", "%s?"]
    texts = [*odd, noise, noise + "\0"]
    with closing(Archive(storage)) as archive:
        with archive.writing() as transaction:
            made = items.register(transaction, "a", {t: f"x:{t}" for t in texts}, str)
            sets.declare(transaction, [SetInfo(t, t, t) for t in texts if t])
            items.mark(transaction, [1], problem="\0\1")
            assert items.by_key(transaction.connection, "a", texts).keys() == made.keys()
        with archive.reading() as connection:
            found = items.by_key(connection, "a", texts)
            assert {t: i.identifier for t, i in found.items()} == {t: f"x:{t}" for t in texts}
            assert sets.page(connection, "", 13) == [SetInfo(t, t, t) for t in sorted(odd)[1:]]
            assert [each.reason for each in runs.set_aside(connection, "a")] == ["\0\1"]
        with archive.writing() as transaction:
            transaction.delete(core.sets, [(noise,), ("a\0",)])
            left = {info.spec for info in sets.page(transaction.connection, "", None)}
            assert left == set(texts) - {"", noise, "a\0"}


def test_a_lock_is_seen_and_waited_for_by_others(storage):
    told = queue.Queue()

    def wait():
        with other.exclusive("x", "second job", told.put):
            told.put("got it")

    with closing(Archive(storage)) as one, ThreadPoolExecutor(1) as thread:
        # Another node, where there can be one.
        own = storage._replace(folder=storage.folder / "other") if one.is_shared else storage
        with closing(Archive(own)) as other:
            with one.exclusive("x", "first job", told.put):
                assert other.is_held("x") and not other.is_held("y")
                claim = other.claim("x")
                assert not claim.take()
                waiter = thread.submit(wait)
                assert "first job" in told.get(timeout=60)
                assert told.empty()
            waiter.result()
            assert told.get() == "got it" and not one.is_held("x")
            assert claim.take() and claim.take() and one.is_held("x")
            claim.release()
