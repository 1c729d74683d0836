"""Moving to PostgreSQL, and a backup's way back."""

import re
from contextlib import closing

import pytest

from oai2lod.archive import users
from oai2lod.archive.database import Archive
from oai2lod.config.storage import Storage
from tests.support.databases import PASSWORD, sql
from tests.support.site import OAI, Site, oai_source
from tests.support.upstream import Upstream, dc, synthetic

TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
FIRST = "oai:upstream.example.org:0"


@pytest.fixture
def old(postgresql, tmp_path):
    """A site on SQLite with a past."""
    with Upstream(synthetic(30)) as upstream:
        upstream.put("長" * 1500, dc(title="A long name"))
        upstream.put("broken", b" ")
        config = oai_source(upstream) + "[server]\noai_page_size = 10\n"
        site = Site(tmp_path, config)
        site.harvest()
        upstream.put(FIRST, dc(title="Αθήνα edited"))
        upstream.delete("oai:upstream.example.org:1")
        site.harvest()
        with closing(Archive(Storage(tmp_path / "data"))) as archive, archive.writing() as change:
            users.add(change, users.User("ada", True, []), "hash")
            site.token = users.issue(change, "ada", "script", 1e9 / 3)
        site.upstream = upstream
        site.name = lambda url: site.configure(f'database = "{url}"\n{config}')
        yield site


def shown(site, resumption):
    with site.serving() as web:
        rest = web.get("oai", verb="ListRecords", resumptionToken=resumption).text
        assert "<record>" in rest
        runs = web.get("admin/runs", headers={"Authorization": f"Bearer {site.token}"})
        found = web.get("search", q="αθηνα").text
        assert "Αθήνα" in found and FIRST in found
        everything = [rest, runs.json()["runs"], found, site.export("--format", "oai_dc")]
    everything += [site.run("history", "--json", FIRST).out, site.run("status", "--set-aside").out]
    return re.sub("<responseDate>[^<]*", "", repr(everything))


def test_all_is_as_before_after_a_move_and_after_restoring_a_backup(old, postgresql, tmp_path):
    with old.serving() as web:
        resumption = next(web.oai_pages()).findtext("*/o:resumptionToken", namespaces=OAI)
    before = shown(old, resumption)
    old.name(postgresql.database())
    assert "`oai2lod migrate`" in old.run("harvest", status=2).err
    ran = old.run("migrate")
    assert "30 published items" in ran.out and PASSWORD not in ran.out + ran.err
    assert "is not empty" in old.run("migrate", status=1).err
    (tmp_path / "data/archive.sqlite").unlink()
    assert shown(old, resumption) == before
    old.run("backup", tmp_path / "backup")
    assert [path.name for path in (tmp_path / "backup").iterdir()] == ["archive.sqlite"]
    old.name(url := postgresql.database())
    old.run("migrate", tmp_path / "backup")
    assert shown(old, resumption) == before
    old.upstream.put("later", dc(title="Later"))
    assert old.harvest()["new"] == 1
    assert old.run("prune", "--keep", "1", "--json").json()["versions"] == 2
    old.run("verify")
    sql(url, "DROP INDEX search_by_word; UPDATE search SET title = '' WHERE item = 1")
    assert "the search index differs" in old.run("verify", status=1).out
    old.run("verify", "--rebuild")
    sql(url, "DROP INDEX items_by_key")
    assert "items_by_key is missing" in old.run("verify", status=1).out


def test_a_move_that_cannot_be_whole_leaves_the_database_empty(old, postgresql, monkeypatch):
    assert "names no database" in old.run("migrate", status=2).err
    with old.serving():
        old.name(url := postgresql.database())
        assert "stop it first" in old.run("migrate", status=1).err
    escaped = "oai2lod.archive.postgresql.writing.escaped"
    monkeypatch.setattr(escaped, lambda text: text.replace("edited", "garbled"))
    assert "the table records differs" in old.run("migrate", status=1).err
    assert sql(url, TABLES) == []
