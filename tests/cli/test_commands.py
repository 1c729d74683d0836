import csv
import gzip
import io
import socket
import subprocess
import sys
import tomllib

import pytest
from lxml import etree

import oai2lod
from tests.support import needs
from tests.support.site import OAI, Site, oai_source, parsed, run
from tests.support.upstream import Reply, Server, Upstream, dc


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Upstream() as upstream:
        upstream.put("1", dc(title="=SUM(A1)", creator=["B", "A"]), sets=["x"])
        upstream.put("2", dc(title="Two\nlines"), sets=["y"])
        upstream.put("3\x9b2J", b" ")
        site = Site(tmp_path_factory.mktemp("site"), oai_source(upstream))
        site.first_run = site.run("harvest")
        yield site


@pytest.mark.parametrize("format", ["ttl", "rdfxml", "jsonld"])
def test_every_export_syntax_holds_what_sparql_has(site, format):
    exported = set(parsed(site.export("--format", format), format))
    assert exported == set(site.graph()) == set(oai2lod.open(site.path).graph())


def test_export_of_a_set_to_a_gzipped_file(site, tmp_path):
    site.export("--set", "a:x", "-o", tmp_path / "x.ttl.gz")
    text = gzip.decompress((tmp_path / "x.ttl.gz").read_bytes()).decode()
    subjects = {s.removeprefix(f"{site.base}resource/") for s in parsed(text, "ttl").subjects()}
    assert subjects == {"item/1", "set/a", "set/a:x"}
    assert "@prefix" in text


def test_exported_csv_cannot_run_as_a_formula(site):
    rows = list(csv.DictReader(io.StringIO(site.export("--format", "csv"))))
    assert [(r["dc:title"], r["dc:creator"]) for r in rows] == [
        ("'=SUM(A1)", "B | A"),
        ("Two\nlines", ""),
    ]


def test_exported_oai_dc_is_a_valid_reply(site):
    reply = etree.fromstring(site.export("--format", "oai_dc").encode())
    assert reply.xpath("//o:identifier/text()", namespaces=OAI) == ["1", "2"]
    needs.schema("oai-pmh-with-dc.xsd").assertValid(reply)


def test_query_answers_without_a_server(site):
    assert site.run("query", "SELECT ?c { ?s dc:creator ?c } ORDER BY ?c").out == "c\r\nA\r\nB\r\n"
    assert len(parsed(site.run("query", "CONSTRUCT WHERE { ?s dc:title ?t }").out, "ttl")) == 2


def test_a_query_on_standard_input_is_utf8_whatever_the_system_uses(site, monkeypatch):
    sent = io.BytesIO('\ufeffSELECT (STRLEN("Αθήνα") AS ?n) {}'.encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(sent, "cp1252"))
    assert site.run("query", "-").out == "n\r\n5\r\n"


def test_harvested_text_cannot_drive_the_terminal(site):
    for text in site.first_run.err, site.run("status", "--set-aside").out:
        assert "3\\x9b2J" in text
        assert "\x9b" not in text


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["harvest", "b"], 2, 'no source "b"'),
        (["status", "b"], 2, 'no source "b"'),
        (["export", "--format", "pdf"], 2, 'no format "pdf"'),
        (["export", "--format", "edm"], 2, "add [formats.edm]"),
        (["export", "--set", "a:z"], 2, 'no set "a:z"'),
        (["export", "-o", "no/such/folder.nt"], 1, "cannot write"),
        (["export", "-o", "no/edm.xml.gz"], 2, "with --format rdfxml, or"),
        (["query", "ASK {}", "--json", "--format", "csv"], 2, "either --json or --format"),
        (["query", "SELECT"], 2, "not valid SPARQL"),
        (["query", "DROP ALL"], 2, "updates are refused"),
        (["query", "ASK {}", "--format", "ttl"], 2, "can be written as json"),
        (["rollback", "a"], 2, "give a run's number"),
        (["init"], 2, "exists already"),
        (["serve", "-b", "nowhere"], 2, "--base-url: this is not a web address"),
        (["harvest", "--nonsense"], 2, "No such option"),
    ],
)
def test_mistakes_get_a_sentence_and_an_exit_status(site, arguments, status, message):
    assert message in site.run(*arguments, status=status).err


def test_several_sources_are_summed_up_and_an_export_says_what_it_lacks(tmp_path):
    (tmp_path / "a.csv").write_text("id,title\n1,A\n2,B\n")
    table = '[sources.{}]\ntype = "csv"\npath = "{}.csv"\nfields."dc:title" = "title"\n'
    site = Site(tmp_path, "".join(table.format(*n) for n in ("aa", "ba", "cc")) + "[formats.edm]")
    site.harvest(status=1)
    assert site.run("status").out.endswith("\n3 sources, 4 records; failed: c\n")
    rows = [line.split() for line in site.run("quality").out.partition("Overview")[2].splitlines()]
    assert [(row[0], row[3], row[-1]) for row in rows[2:]] == [("2", "0%", "a"), ("2", "0%", "b")]
    assert "No record is offered as edm" in site.run("export", "--format", "edm").err
    assert "set `base_url`" in site.run("export", "--format", "oai_dc").err
    assert site.run("export").err == ""


def test_a_missing_config_and_a_busy_port_are_explained(site, tmp_path):
    assert "oai2lod init URL" in run("harvest", "-c", tmp_path / "no.toml", status=2).err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another port" in site.run("serve", "-p", taken.getsockname()[1], status=1).err


def test_init_writes_a_working_config_whatever_the_server_says(tmp_path):
    name = 'A "library"\n[sources.x] ${HOME} \\'

    def rename(_, reply):
        return Reply(reply.body.replace(b"Upstream Library", name.encode()))

    with Upstream(spoil=rename) as upstream:
        upstream.put("1", dc(title="One"), sets=["s"])
        upstream.set_names["s"] = name
        path = tmp_path / "new" / "oai2lod.toml"
        run("init", f"{upstream.url}?verb=Identify", "-c", path)
        assert list(tomllib.loads(path.read_text("utf-8"))["sources"]) == ["repository"]
        instance = oai2lod.open(path)
        assert instance.harvest()[0]["new"] == 1
    assert "${HOME}" in instance.graph().serialize()


def test_init_on_a_web_page_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("oai2lod.fetch.Client.pause", lambda *_: None)
    with Server(lambda _: Reply(b"<html><body>Welcome</body></html>")) as server:
        assert "web page" in run("init", server.url, "-c", tmp_path / "c.toml", status=1).err
    assert list(tmp_path.iterdir()) == []


def test_init_takes_a_file(tmp_path):
    (tmp_path / "My Objects.csv").write_text("Number;Object name\n007;Vase\n008;Bowl\n")
    run("init", tmp_path / "My Objects.csv", "-c", tmp_path / "c.toml")
    assert "my-objects: 2 new" in run("harvest", "-c", tmp_path / "c.toml").out


def test_the_example_config_works_offline(tmp_path):
    text = (needs.ROOT / "config.example.toml").read_text("utf-8")
    site = Site(tmp_path, text.replace('"examples/', f'"{needs.ROOT.as_posix()}/examples/'))
    assert site.harvest() == {"new": 18}
    early = site.select("SELECT ?l { ?i oai2lod:set <resource/set/science:early>; dc:language ?l }")
    assert sorted(early) == [("en",), *[("la",)] * 5]


def test_help_loads_no_heavy_library():
    heavy = "{'sqlalchemy', 'pydantic', 'lxml', 'pyoxigraph', 'starlette', 'numpy'}"
    code = f"import sys, oai2lod.cli; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_an_export_whose_reader_has_left_ends_quietly(tmp_path):
    (tmp_path / "a.csv").write_text("id,title\n" + "".join(f"{n},T\n" for n in range(400)))
    site = Site(tmp_path, '[sources.a]\ntype = "csv"\npath = "a.csv"')
    site.harvest()
    with site.start("export", stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
