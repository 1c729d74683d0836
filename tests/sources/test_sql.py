import sqlite3
import sys
from contextlib import closing
from pathlib import PureWindowsPath

import pytest
import sqlalchemy as sa
from pydantic import ValidationError

from oai2lod.errors import ConfigError, SourceError
from oai2lod.sources.sql import SqlSource, database
from tests.support import databases, needs
from tests.support.catalogues import Harvest

SCHEMA = """
DROP TABLE IF EXISTS blocks; DROP TABLE IF EXISTS subjects;
CREATE TABLE blocks (bid INTEGER PRIMARY KEY, title VARCHAR(80), side VARCHAR(9),
  width DECIMAL(5, 2), found DATE, changed TIMESTAMP NULL);
CREATE TABLE subjects (block_id INTEGER, place INTEGER, term VARCHAR(40),
  PRIMARY KEY (block_id, place));
INSERT INTO blocks VALUES (1, 'Ιππείς & <co>', 'west', 1.40, '1801-07-31', '2020-01-01 10:00:00'),
  (2, '100% marble: yes', 'east', 4, NULL, '2020-01-02 10:00:00'),
  (3, 'Hydriai', 'north', NULL, NULL, '2020-01-03 10:00:00');
INSERT INTO subjects VALUES (1, 2, 'Horses'), (2, 1, 'Athena'), (1, 1, 'Riders')"""
SUBJECTS = {"subjects": {"on": "block_id"}}


class Database:
    def __init__(self, url):
        self.url = url

    def run(self, script):
        with sa.create_engine(self.url, poolclass=sa.NullPool).begin() as connection:
            for statement in script.split(";"):
                connection.execute(sa.text(statement.replace(":", r"\:")))

    def source(self, **settings):
        where = {} if "query" in settings else {"table": "blocks"}
        return SqlSource(**{"url": self.url} | where | settings)

    def read(self, state=None, full=False, **settings):
        return Harvest(self.source(**settings), state=state or {}, full=full)


@pytest.fixture(scope="module", params=["sqlite", "postgresql", "mariadb"])
def url(request, tmp_path_factory):
    if request.param == "sqlite":
        yield f"sqlite:///{tmp_path_factory.mktemp('sql')}/frieze 1.db"
    else:
        with getattr(databases, request.param)() as url:
            yield url


@pytest.fixture
def db(url):
    made = Database(url)
    made.run(SCHEMA)
    return made


def test_a_table_needs_no_settings(db):
    harvest = db.read()
    assert harvest.keys == ["1", "2", "3"]
    assert harvest.titles == ["Ιππείς & <co>", "100% marble: yes", "Hydriai"]
    first, second, _ = harvest.records
    assert (first.texts("width"), second.texts("width")) == (["1.4"], ["4"])
    assert first.texts("found") == ["1801-07-31"]
    assert harvest.complete


def test_children_become_repeated_values_in_the_order_of_their_key(db):
    harvest = db.read(children=SUBJECTS, fields={"dc:subject": "subjects.term"})
    assert [r.texts("dc:subject") for r in harvest.records] == [
        ["Riders", "Horses"],
        ["Athena"],
        [],
    ]


def test_a_child_named_like_an_element_maps_itself(db):
    child = {"query": "SELECT block_id, term FROM subjects ORDER BY term", "on": "block_id"}
    harvest = db.read(children={"subjects": child})
    assert harvest.records[0].texts("dc:subject") == ["Horses", "Riders"]


def test_a_child_may_join_on_any_column_and_a_join_that_finds_nothing_is_reported(db):
    sides = {"query": "SELECT 'west' AS code, 'Δύση' AS name", "on": {"code": "side"}}
    assert db.read(children={"sides": sides}).records[0].texts("sides.name") == ["Δύση"]
    assert "check `on`" in db.read(children={"subjects": {"on": "term"}}).notes


def test_a_query_is_run_as_written(db):
    query = "SELECT bid, title FROM blocks WHERE title LIKE '%: y%' OR title = ':a; b' -- why\n;"
    assert db.read(query=query, id="bid", children=SUBJECTS).keys == ["2"]


def test_many_rows_come_in_batches_with_no_query_for_each(db):
    db.run("INSERT INTO blocks (bid) VALUES " + ", ".join(f"({n})" for n in range(4, 1201)))
    statements = []

    def count(*arguments):
        statements.append(arguments[2])

    sa.event.listen(sa.Engine, "before_cursor_execute", count)
    try:
        harvest = db.read(children=SUBJECTS)
    finally:
        sa.event.remove(sa.Engine, "before_cursor_execute", count)
    assert [len(batch.records) for batch in harvest.batches if batch.records] == [500, 500, 200]
    assert 3 <= len(statements) < 25
    with closing(db.source().read(harvest.reading)) as abandoned:
        assert next(abandoned).starts
        assert next(abandoned).records


def test_a_row_without_an_id_is_set_aside_with_its_number(db):
    harvest = db.read(id="found")
    assert harvest.keys == ["1801-07-31"]
    assert [rejected.place for rejected in harvest.rejected] == [
        f"table blocks, row {n}" for n in (2, 3)
    ]


@pytest.mark.parametrize(
    ("change", "read_again", "present"),
    [
        ("UPDATE blocks SET bid = bid WHERE bid = 9", [], ["1", "2", "3"]),
        ("UPDATE blocks SET changed = '2021-01-01 00:00:00' WHERE bid = 2", ["2"], ["1", "3"]),
        ("INSERT INTO blocks (bid, changed) VALUES (4, '1999-01-01')", ["4"], ["1", "2", "3"]),
        ("DELETE FROM blocks WHERE bid = 1", [], ["2", "3"]),
        ("DELETE FROM subjects WHERE term = 'Horses'", ["1"], ["2", "3"]),
    ],
)
def test_with_a_modified_column_only_changes_are_read(db, change, read_again, present):
    settings = {"modified": "Changed", "children": SUBJECTS}
    state = db.read(**settings).state
    db.run(change)
    harvest = db.read(state, **settings)
    assert (harvest.keys, sorted(harvest.present), harvest.complete) == (read_again, present, True)
    whole = {native.key: native.payload for native in db.read(**settings).natives}
    assert all(native.payload == whole[native.key] for native in harvest.natives)


def test_undated_rows_full_runs_and_changed_settings_are_read_again(db):
    db.run("UPDATE blocks SET changed = NULL WHERE bid = 3")
    settings = {"query": "SELECT * FROM blocks", "id": ["side", "bid"], "modified": "changed"}
    state = db.read(**settings).state
    assert db.read(state, **settings).keys == ["north/3"]
    assert len(db.read(state, full=True, **settings).keys) == 3
    assert (
        len(db.read(state, children={"subjects": {"on": {"block_id": "bid"}}}, **settings).keys)
        == 3
    )


@pytest.mark.parametrize("statement", ["DELETE FROM blocks", "DROP TABLE blocks"])
def test_the_connection_itself_cannot_write(db, statement):
    with (
        pytest.raises(SourceError, match=r"(?i)read.?only"),
        database.connect(db.url) as connection,
    ):
        connection.exec_driver_sql(statement)
    assert len(db.read().keys) == 3


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"table": "blocs"}, 'did you mean "blocks"'),
        ({"id": "bidd"}, 'id: .* did you mean "bid"'),
        ({"modified": "change"}, 'modified: .* did you mean "changed"'),
        ({"children": {"subjects": {"on": "block"}}}, 'children.subjects.on: .*"block_id"'),
        ({"children": SUBJECTS, "fields": {"dc:subject": "term"}}, 'did you mean "subjects.term"'),
    ],
)
def test_a_misspelt_name_gets_the_nearest(db, settings, message):
    with pytest.raises(ConfigError, match=message):
        db.read(**settings)


def test_a_failing_query_gives_the_databases_words_and_no_password(db):
    with pytest.raises(SourceError, match="nowhere") as raised:
        db.read(query=f"SELECT nowhere_{databases.PASSWORD} FROM blocks")
    assert db.url.startswith("sqlite") or databases.PASSWORD not in str(raised.value)


def test_what_only_some_databases_hold_is_read(db):
    odd, title = {
        "sqlite": ("CAST(x'436166e9206e6f6972' AS TEXT)", "Café noir"),
        "postgresql": ("DATE '0438-01-01 BC'", "0438-01-01 BC"),
        "mysql": ("x'00ff'", "00ff"),
    }[sa.make_url(db.url).get_backend_name()]
    assert db.read(query=f"SELECT 1 AS id, {odd} AS title").titles == [title]


@pytest.mark.parametrize("scheme", ["postgres", "mariadb"])
def test_an_absent_server_and_a_missing_driver_are_explained(scheme, monkeypatch):
    driver, extra = {"postgres": ("psycopg", "postgres"), "mariadb": ("pymysql", "mysql")}[scheme]
    needs.module(driver)
    absent = Database(f"{scheme}://ann:sesame@127.0.0.1:{needs.free_port()}/museum")
    with pytest.raises(SourceError, match="refused") as raised:
        absent.read()
    assert "sesame" not in str(raised.value) + repr(absent.source())
    monkeypatch.setitem(sys.modules, driver, None)
    with pytest.raises(SourceError, match=rf'pip install "oai2lod\[{extra}\]"'):
        absent.read()


def test_a_file_is_relative_to_the_config_and_is_never_created(tmp_path):
    table = {"url": "sqlite:///a.db", "table": "t"}
    source = SqlSource.model_validate(table, context={"folder": tmp_path})
    with pytest.raises(SourceError, match="no database file"):
        Harvest(source)
    assert not list(tmp_path.iterdir())
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection:
        connection.executescript(
            "CREATE TABLE t (id, photo); INSERT INTO t VALUES (7, zeroblob(99))"
        )
    harvest = Harvest(source)
    assert harvest.keys == ["7"]
    assert "binary value was left out" in harvest.notes


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM blocks",
        "SELECT 1; DROP TABLE blocks",
        "SELECT * INTO copy FROM blocks",
        "WITH gone AS (DELETE FROM blocks RETURNING *) SELECT * FROM gone",
    ],
)
def test_a_query_that_writes_is_a_mistake_in_the_config(query):
    with pytest.raises(ValidationError, match="only"):
        SqlSource(url="sqlite:///a.db", query=query)


@pytest.mark.parametrize("url", ["ann:sesame@host", "postgresql://ann:open@sesame@host/db"])
def test_a_mistaken_url_is_not_repeated(url):
    with pytest.raises(ValidationError) as raised:
        SqlSource(url=url, table="t")
    assert "sesame" not in raised.value.errors()[0]["msg"]


def test_an_empty_id_overrules_the_primary_key(db):
    keys = set(db.read(id=[]).keys)
    assert len(keys) == 3 and keys.isdisjoint(db.read().keys)


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"C:\Our data\a.db", "file:///C:/Our%20data/a.db?mode=ro"),
        (r"\\server\share\a#1.db", "file:////server/share/a%231.db?mode=ro"),
    ],
)
def test_sqlite_gets_a_windows_path_without_a_host(path, uri):
    assert database.read_only_uri(PureWindowsPath(path)) == uri
