import json
import zlib
from hashlib import sha256

import pytest

from oai2lod.archive.events import USER_VARIABLE
from tests.preservation.sites import Table, history, item, sql

STEPS = """steps = [
  { do = "clean" },
  { do = "lookup", field = "dc:title", table = "titles.csv" },
  { do = "own:check", api_key = "literal-secret", url = "https://me:hunter2@x.example/?k=hunter3", pin = "${PIN}" },
  { do = "drop", where = { field = "dc:title", contains = "Hidden" } },
]
[formats.oai_dc]
steps = [{ do = "add", field = "dc:type", value = "Text" }]
"""  # noqa: E501
OWN = """PASSWORD = "module-secret"
def check(record, **options):
    assert record.title != "Broken"
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    (folder / "titles.csv").write_text("Old,Looked up\n")
    (folder / "own.py").write_text(OWN)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PIN", "environment-secret")
        site = Table(folder, STEPS, x="Old", y="Plain", z="Plain")
        with pytest.MonkeyPatch.context() as inner:
            inner.setenv(USER_VARIABLE, "maria")
            site.deliver(x="New\u009b", y="Broken", z="Hidden")
        site.remap()
        site.deliver(y="Broken", z="Hidden")
        yield site


def events(site, key, version):
    found = [e for e in history(site, key)["events"] if e["version"] == version]
    return [(e["type"], e["outcome"], e["detail"].split(", recipe")[0]) for e in found]


def test_only_the_steps_that_changed_an_item_are_among_its_events(site):
    assert events(site, "x", 1) == [
        ("ingestion", "success", "from a (csv)"),
        ("mapping", "success", "by the built-in mapping"),
        ("curation", "success", "changed by sources.a.steps[2] (lookup)"),
        ("curation", "success", "changed by formats.oai_dc.steps[1] (add)"),
    ]
    assert history(site, "y")["versions"][0]["steps"] == ["formats.oai_dc.steps[1] (add)"]


def test_failures_filters_and_deletions_are_events(site):
    assert events(site, "y", 2)[-1][:2] == ("curation", "fail")
    assert events(site, "z", 2)[-1][2].startswith("dropped by sources.a.steps[4] (drop)")
    assert events(site, "x", 3) == [("deletion", "success", "a no longer has the record (csv)")]
    assert [history(site, key)["state"] for key in "xyz"] == ["deleted", "set aside", "dropped"]


def test_versions_show_their_differences_and_a_run_that_changes_nothing_adds_none(site):
    versions = history(site, item("x"))["versions"]
    assert [(v["run"], v["user"]) for v in versions] == [(1, None), (2, "maria"), (4, None)]
    (difference,) = versions[1]["differences"]
    assert (difference["field"], difference["removed"]) == ("dc:title", ["Looked up"])
    assert [line[0] for line in versions[1]["natives"][0]["diff"]] == ["-", "+"]
    shown = site.run("history", f"https://data.example.org/page/item/{item('x')}").out
    assert "- dc:title: Looked up" in shown
    assert "\u009b" not in shown


def test_every_native_record_can_be_read_again(site):
    native = site.run("history", "x", "--native", 1).out.removesuffix("\n")
    assert ">Old<" in native
    stated = history(site, "x")["versions"][0]["natives"][0]["sha256"]
    assert sha256(native.encode()).hexdigest() == stated
    assert "no native record 3" in site.run("history", "x", "--native", 3, status=1).err


def test_a_recipe_is_stored_once_with_its_files_and_no_secret(site):
    digest = history(site, "x")["versions"][0]["recipe"]
    assert sql(site, "SELECT digest FROM recipes") == [(digest,)]
    recipe = json.loads(site.run("history", "--stored", digest).out)
    assert [step["do"] for step in recipe["steps"]] == ["clean", "lookup", "own:check", "drop"]
    assert recipe["steps"][2]["pin"] == "${PIN}"
    assert recipe["modules"] == {"own": sha256(OWN.encode()).hexdigest()}
    assert site.run("history", "--stored", recipe["files"]["titles.csv"]).out == "Old,Looked up\n"
    kept = b"".join(zlib.decompress(row[0]) for row in sql(site, "SELECT content FROM documents"))
    assert b"-secret" not in kept
    assert b"hunter" not in kept


def test_runs_are_listed_with_their_numbers(site):
    lines = site.run("history").out.splitlines()
    assert [line.split()[1] for line in lines] == ["4", "3", "2", "1"]
    assert "for maria" in lines[2]
    assert [run["kind"] for run in history(site, "a")] == ["harvest", "remap", "harvest", "harvest"]


def test_an_unknown_item_is_named(site):
    assert 'no item or source "nobody"' in site.run("history", "nobody", status=1).err
