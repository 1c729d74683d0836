import gzip
import os
import pickle
import shutil
import subprocess
import sys
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest

from oai2lod.config import settings
from oai2lod.errors import RecordError
from oai2lod.project import Project
from oai2lod.record import Value
from oai2lod.steps.base import Step
from oai2lod.steps.chain import fingerprint, run
from tests.steps.notation import applied, described, record, steps

FILES = {
    "list.txt": "a\nb\nc\n",
    "table.csv": "a,x\n",
    "terms.nt": '<urn:x> <http://www.w3.org/2004/02/skos/core#prefLabel> "x" .\n',
    "mine.py": "def mark(record, sign):\n    record.add('dc:type', sign)\n",
}
WITH_FILES = """
    { do = "keep", where = { not = { not = { field = "dc:subject", one_of = "list.txt" } } } },
    { do = "lookup", field = "dc:subject", table = "table.csv" },
    { do = "enrich", field = "dc:subject", vocabulary = "terms.nt" },
    { do = "mine:mark", sign = "seen" },
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "project").mkdir()
    for name, content in FILES.items():
        (tmp_path / "project" / name).write_text(content)
    return tmp_path / "project"


def prints(tables, folder):
    return [fingerprint(step).hex() for step in steps(tables, folder)]


def test_steps_run_in_another_process_without_their_files(folder):
    expected = applied(WITH_FILES, "dc:subject = a", folder=folder)[0], prints(WITH_FILES, folder)
    sent = pickle.dumps((steps(WITH_FILES, folder), *described("dc:subject = a")))
    shutil.rmtree(folder)
    code = """if True:
        import pickle, sys
        from oai2lod.steps.chain import fingerprint, run
        steps, record, context = pickle.load(sys.stdin.buffer)
        run(steps, record, context, "steps")
        pickle.dump((record, [fingerprint(step).hex() for step in steps]), sys.stdout.buffer)
    """
    worker = subprocess.run(
        [sys.executable, "-c", code],
        input=sent,
        capture_output=True,
        check=True,
        env=os.environ | {"PYTHONHASHSEED": "7"},
    )
    assert pickle.loads(worker.stdout) == expected
    assert list(expected[0].fields) == ["dc:subject", "dcterms:subject", "dc:type"]


def test_a_fingerprint_ignores_where_the_project_is(folder):
    before = prints(WITH_FILES, folder)
    assert prints(WITH_FILES, folder.rename(folder.with_name("moved"))) == before


@pytest.mark.parametrize(("position", "name"), list(enumerate(FILES)))
def test_an_edited_file_changes_the_fingerprint_of_its_step_alone(position, name, folder):
    before = prints(WITH_FILES, folder)
    (folder / name).write_text(FILES[name].replace("x", "y").replace("b\n", "").replace("dc:", ""))
    after = prints(WITH_FILES, folder)
    assert [n for n in range(len(FILES)) if before[n] != after[n]] == [position]


def test_every_setting_counts_in_a_fingerprint(folder):
    tables = """
        { do = "add", field = "a", value = "{b}" }, { do = "fill", field = "a", value = "{b}" },
        { do = "add", field = "a", value = "{c}" }, { do = "add", field = "a", value = "{{b}}" },
        { do = "clean" }, { do = "clean", where = { field = "a", matches = "b" } },
        { do = "clean", where = { field = "a", matches = "c" } },
        { do = "mine:mark", sign = "a" }, { do = "mine:mark", sign = 2020-01-01 },
    """
    assert len(set(prints(tables, folder))) == tables.count("do =")


def test_files_are_read_as_macs_and_windows_save_them(tmp_path):
    (tmp_path / "table.csv").write_bytes(b"a,x\rb,y; z\r")
    (tmp_path / "TERMS.NT.GZ").write_bytes(gzip.compress(FILES["terms.nt"].encode("utf-8-sig")))
    tables = """
        { do = "lookup", field = "dc:subject", table = "table.csv" },
        { do = "enrich", field = "dc:subject", vocabulary = "TERMS.NT.GZ" },
    """
    changed, _ = applied(tables, "dc:subject = a", "dc:subject = b", folder=tmp_path)
    assert (
        changed.fields
        == record("dc:subject = x", "dc:subject = y; z", "dcterms:subject = <urn:x>").fields
    )


def test_a_project_knows_the_files_of_its_steps(folder):
    config = folder / "site.toml"
    config.write_text(f"[formats.rdf]\nsteps = [{WITH_FILES}]")
    assert {file.name for file in Project.load(config).files} == {"site.toml", *FILES}


def test_watch_sees_the_record_after_each_step():
    seen = []
    tables = '{ do = "remove", field = "dc:type" }, { do = "add", field = "b", value = "2" }'
    given = described("dc:type = <urn:a>", "<urn:a> rdfs:label = A")
    run(steps(tables), *given, "x.steps", lambda *both: seen.append(both))
    assert seen == [("x.steps[1] (remove)", record()), ("x.steps[2] (add)", record("b = 2"))]


def test_nodes_go_with_the_last_published_link_to_them():
    ring = ["<#a> skos:broader = <#b>", "<#b> skos:narrower = <#a>"]
    apart = ["<urn:aggregation> edm:rights = <urn:terms>", "<urn:terms> rdfs:label = Terms"]
    lines = ["dc:type = <#a>", "dc:subject = <#b>", *ring, *apart]
    assert len(applied('{ do = "remove", field = "dc:type" }', *lines)[0].nodes) == 4
    hidden = applied('{ do = "rename", field = ["dc:type", "dc:subject"], to = "w" }', *lines)[0]
    assert hidden.nodes == record(*apart).nodes


def own(body, folder, *lines):
    head = "from oai2lod.record import Value\ndef step(record, context):\n"
    (folder / "own.py").write_text(f"{head}    {body}\n")
    return applied('{ do = "own:step" }', *lines, folder=folder)


@pytest.mark.parametrize(
    ("body", "after"),
    [
        ("record.fields['dc:title'] = 'Faust'", ["dc:title = Faust"]),
        ("record.fields['a'] = [Value(' '), None]; record.nodes['#a'] = {}", []),
        ("record.add('a', Value('x', 'en_US')); return record", ["a = x @en-US"]),
        ("record.add('a', Value.iri('http://a.example/b c'))", ["a = <http://a.example/b%20c>"]),
        ("record.add('http://purl.org/dc/elements/1.1/type', 'x\\ud800')", ["dc:type = x?"]),
        ("record.nodes['urn:a'] = {'rdfs:label': [Value('A')]}", []),
    ],
)
def test_a_record_is_sound_after_a_users_step(body, after, tmp_path):
    assert own(body, tmp_path)[0] == record(*after)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("record.texts('a')[0]", "IndexError: list index out of range (own.py, line 3)"),
        ("raise SystemExit(1)", "SystemExit"),
        ("return False", "it returned bool"),
        ("record.add('a', 7)", "a holds int"),
        ("record.add('a', Value(None))", "text is needed"),
        ("record.add('dc:245', Value('x'))", "dc:245"),
        ("record.add('a', Value.iri('no link'))", "not a valid IRI"),
        ("record.add('a', Value('x', 'a\"b'))", "not a language tag"),
        ("record.add('a', Value('x', '', 'a b'))", "not a full IRI"),
        ("record.identifier = 'other'", "may not change"),
    ],
)
def test_a_users_step_that_goes_wrong_is_named(body, message, tmp_path):
    with pytest.raises(RecordError) as error:
        own(body, tmp_path)
    assert str(error.value).startswith("steps[1] (own:step): ")
    assert message in str(error.value)


def test_a_users_step_leaves_what_the_record_came_with(tmp_path):
    lines = [
        *("dc:creator = Wang, Y.", "dc:creator = Wang, Y.", "dcterms:creator = <people/1>"),
        "<people/1> skos:prefLabel = Wang, Y.",
    ]
    body = "record.put('a', [*record.values('dcterms:creator'), Value.iri('resource/person/1')])"
    added = ["a = <people/1>", "a = <resource/person/1>"]
    assert own(body, tmp_path, *lines)[0] == record(*lines, *added)


def test_a_users_step_can_count_things_and_runs_as_last_edited(tmp_path):
    assert own("context.note('odd', record)", tmp_path)[1] == {"steps[1] (own:step): odd": 1}
    assert own("context.note('new', record)", tmp_path)[1] == {"steps[1] (own:step): new": 1}


def stamp(record, text):
    record.add("a", text)


class Insert(Step):
    file: Path

    def apply(self, record, context):
        record.add("a", Value(self.file.read_text(), "en_GB"))


def test_entry_points_may_be_functions_or_classes(monkeypatch, folder):
    for name in ("stamp", "Insert"):
        point = EntryPoint(name, f"{__name__}:{name}", "oai2lod.steps")
        monkeypatch.setitem(settings._registered("steps"), name, point)
    tables = '{ do = "stamp", text = "x" }, { do = "Insert", file = "list.txt" }'
    before = prints(tables, folder)
    (folder / "list.txt").write_text("y")
    assert applied(tables, folder=folder)[0] == record("a = x", "a = y @en-GB")
    assert prints(tables, folder)[1] != before[1]
