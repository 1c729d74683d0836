import shutil
import threading
import zlib
from contextlib import closing

import pytest
from pyoxigraph import Literal, NamedNode, Quad, Store

from oai2lod.archive.database import Archive
from oai2lod.config.storage import Storage
from tests.preservation.sites import Table, exports, history, item, sql


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    site = Table(tmp_path_factory.mktemp("care"), x="One", y="Same")
    site.deliver(x="Two", y="Same")
    site.deliver(x="Three", y="Same")
    return site


@pytest.fixture
def site(original, tmp_path):
    shutil.copytree(original.folder, tmp_path / "copy")
    return Table(tmp_path / "copy")


def problems(site, *options):
    ran = site.run("verify", "--json", *options, status=None)
    found = {check["name"]: check["problems"] for check in ran.json()["checks"] if check["count"]}
    assert ran.status == bool(found)
    return found


def test_damage_to_what_is_kept_is_found_and_never_rebuilt_from(site):
    sql(site, "UPDATE natives SET payload = ? WHERE id = 1", zlib.compress(b"<forged/>"))
    sql(site, "UPDATE versions SET content = x'00' WHERE item = 1 AND number = 2")
    forge = "UPDATE {} SET body = CAST(replace(body, '{}', 'Sham') AS BLOB)".format
    sql(site, forge("records", "Three"))
    sql(site, forge("outputs", "Same"))
    [(recipe,)] = sql(site, "SELECT document FROM recipes")
    sql(site, "DELETE FROM documents WHERE digest = ?", recipe)
    assert problems(site, "--rebuild") == {
        "fixity": [
            f"{item('x')}: native record 1 is damaged",
            f"{item('x')}: version 2 is damaged",
            f"{item('x')}: version 3 is damaged",
            f"{item('y')}: version 1 is damaged",
            f"the stored file {recipe} is damaged or missing",
        ]
    }


def test_a_damaged_database_file_is_reported(site):
    [(page,)] = sql(site, "SELECT rootpage FROM sqlite_master WHERE name = 'natives'")
    with (site.folder / "data" / "archive.sqlite").open("r+b") as file:
        file.seek((page - 1) * 8192)
        file.write(b"\xff" * 100)
    assert "database" in problems(site)
    site.run("backup", site.folder / "backup", status=1)
    assert not (site.folder / "backup").exists()


@pytest.mark.parametrize("removes", [False, True])
def test_a_graph_and_indexes_that_disagree_are_found_and_rebuilt(site, removes):
    [path] = site.folder.glob("data/graph/*/snapshot-*/store")
    store = Store(str(path))
    store.add(Quad(NamedNode("urn:x"), NamedNode("urn:y"), Literal("stray")))
    if removes:
        store.remove(next(store.quads_for_pattern(None, None, Literal("Three"))))
    store.flush()
    del store
    sql(site, "DELETE FROM search WHERE rowid = 1" if removes else "DELETE FROM listings")
    found = problems(site)
    assert list(found) == ["search and lists", "graph"]
    assert ("lacks triples of " + item("x") if removes else "holds") in found["graph"][0]
    assert problems(site, "--rebuild") == {}
    assert len(site.select("SELECT * { ?s ?p ?o }")) == len(site.graph())


def test_a_backup_made_during_writes_restores_everything(site, tmp_path):
    before = exports(site), history(site, "x")
    backup = site.folder / "backup"
    (backup / "lost+found").mkdir(parents=True)
    (backup / ".DS_Store").touch()
    with site.serving(), closing(Archive(Storage(site.folder / "data"))) as archive:
        with archive.writing() as transaction:
            transaction.connection.exec_driver_sql("UPDATE sources SET retry_at = 1")
        with archive.writing() as transaction:
            transaction.connection.exec_driver_sql("DELETE FROM natives")
            thread = threading.Thread(target=site.run, args=("backup", backup))
            thread.start()
            thread.join()
    assert "is in use" in site.run("backup", backup, status=2).err
    shutil.rmtree(site.folder / "data")
    shutil.copytree(backup, site.folder / "data")
    assert sql(site, "SELECT retry_at FROM sources") == [(1,)]
    assert (exports(site), history(site, "x")) == before
    assert problems(site, "--rebuild") == {}
    assert site.harvest() == {"unchanged": 2}


def test_a_data_folder_of_a_newer_release_is_refused(site):
    sql(site, "UPDATE alembic_version SET version_num = '999'")
    assert "from a newer release" in site.run("verify", status=1).err


def test_pruning_removes_old_contents_and_keeps_their_events(site):
    def pruned(*options):
        counts = site.run("prune", "--json", *options).json()
        return counts["versions"], counts["native_records"]

    published, events = exports(site), history(site, "x")["events"]
    site.run("prune", status=2)
    assert pruned("--older-than", "1d") == (0, 0)
    assert pruned("--keep", 1, "--dry-run") == (2, 2)
    assert pruned("--keep", 2) == (1, 1)
    told = history(site, "x")
    assert [version["pruned"] for version in told["versions"]] == [True, False, False]
    assert told["events"][:-1] == events
    assert exports(site) == published
    site.run("history", "x", "--native", 1, status=1)
    site.run("rollback", 3)
    assert "has been pruned" in site.run("rollback", 2, status=1).err
    assert site.titles() == {"x": "Two", "y": "Same"}
    assert problems(site) == {}
