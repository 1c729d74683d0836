"""What one meets with several sources."""

import os
import sqlite3

import pytest

from oai2lod.archive.sqlite import Sqlite
from oai2lod.config.storage import Storage
from tests.support.site import Site

SOURCES = """
[sources.a]
type = "csv"
path = "a.csv"
id = "id"
steps = [{ do = "add", field = "dc:language", value = "German" }]

[sources.b]
type = "csv"
path = "a.csv"
id = "id"
"""
SHARED = """steps = [
  { do = "normalize_language" },
  { do = "fill", field = "dc:language", value = "el", where = { source = "b" } },
]"""


def test_shared_steps_run_after_each_sources_own(tmp_path):
    (tmp_path / "a.csv").write_text("id,title\n1,Faust\n")
    site = Site(tmp_path, SHARED + SOURCES)
    site.run("harvest")
    query = "SELECT ?l { ?item dc:language ?l } ORDER BY STR(?item)"
    assert site.select(query) == [("de",), ("el",)]
    history = site.run("history", "oai:oai2lod.local:a/1").out
    assert "sources.a.steps[2] (normalize_language)" in history
    site.configure(SHARED.replace('"el"', '"fr"') + SOURCES)
    site.run("remap", "--outdated")
    assert site.select(query) == [("de",), ("fr",)]


@pytest.mark.parametrize("where", ['source = "c"', 'set = "virtual"'])
def test_a_mistake_in_a_shared_step_is_shown_where_it_is(tmp_path, where):
    (tmp_path / "a.csv").write_text("id,title\n1,Faust\n")
    virtual = '[sets.virtual]\nwhere = { source = "a" }'
    site = Site(tmp_path, SHARED.replace('source = "b"', where) + SOURCES + virtual)
    assert "line 3: steps[2].where: " in site.run("status", status=2).err


def test_a_renamed_source_is_told_that_its_identifiers_change(tmp_path):
    (tmp_path / "saved.xml").write_text(
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record><header>'
        "<identifier>oai:example.org:1</identifier><datestamp>2020-01-01</datestamp></header>"
        '<metadata><dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/"/></metadata>'
        "</record></ListRecords></OAI-PMH>"
    )
    table = '[sources.%s]\ntype = "xml"\npath = "saved.xml"'
    site = Site(tmp_path, table % "old")
    assert "renamed" not in site.run("harvest", "--json").out
    site.configure(table % "new")
    told = site.run("harvest", "--json").out
    assert "if you renamed the source" in told
    assert "oai:example.org:1 is oai:oai2lod.local:new/" in told


@pytest.mark.parametrize("name", ["", "archive.sqlite", "archive.sqlite-shm"])
def test_what_the_user_may_not_write_is_named(tmp_path, monkeypatch, name):
    backend = Sqlite(Storage(tmp_path, None))
    error = sqlite3.OperationalError("unable to open database file")
    assert backend.cause(error) == str(error)
    # Nothing is forbidden to root, who may be running this.
    monkeypatch.setattr(os, "access", lambda path, mode: not mode or path != tmp_path / name)
    assert f"may not read and write {tmp_path / name};" in backend.cause(error)
