"""With a real Dask scheduler and worker processes, results are those of a local run."""

import csv
import random
import re
import signal
import sys
import threading
from collections import Counter
from contextlib import closing, contextmanager

import pytest

from oai2lod.config import settings
from oai2lod.config.cluster import ClusterSettings
from oai2lod.linking import matcher
from oai2lod.linking.find import find_pairs
from oai2lod.linking.settings import LinkSettings
from tests.linking.damage import WEB, damaged
from tests.linking.records import works
from tests.support import needs
from tests.support.cluster import dask_cluster
from tests.support.processes import prepare
from tests.support.site import Site, eventually

XSL = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'
FILES = {
    "map.xsl": f'<xsl:stylesheet version="1.0" {XSL}><xsl:include href="parts/all.xsl"/>'
    "</xsl:stylesheet>",
    "parts/all.xsl": f"""<xsl:stylesheet version="1.0" {XSL} {DC}
        xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
      <xsl:template match="/"><rdf:RDF><xsl:for-each select="//*[@iri]">
        <rdf:Description rdf:about="{{@iri}}">
          <dc:title><xsl:value-of select=".//*[@name = 'title']"/></dc:title>
          <dc:subject>oats</dc:subject><dc:type>bk</dc:type>
        </rdf:Description>
      </xsl:for-each></rdf:RDF></xsl:template></xsl:stylesheet>""",
    "brief.xsl": f"""<xsl:stylesheet version="3.0" {XSL} {DC}><xsl:template match="/">
      <brief xmlns="https://example.org/brief/">
        <xsl:value-of select="upper-case(//dc:title)"/></brief>
      </xsl:template></xsl:stylesheet>""",
    "types.csv": "bk,Book\n",
    "withdrawn.txt": "7\n",
    "crops.ttl": '<http://example.org/oat> <http://www.w3.org/2004/02/skos/core#prefLabel> "oats".',
    "own.py": """
import os, time
from pathlib import Path
from oai2lod import Value

def shelve(record):
    from shelves.rooms import room
    record.add("dc:coverage", Value(room()))

def trip(record, at, by):
    if (worker := os.environ.get("WORKER")) and record.identifier.endswith(f"/{at}"):
        if by == "dying":
            os._exit(1)
        # The worker's folder lies beside the others'.
        if not Path("../held").exists():
            Path("../held").write_text(worker)
            time.sleep(600)

def read(record):
    Path(__file__).with_name("types.csv").read_text()
""",
    "shelves/__init__.py": "",
    "shelves/rooms.py": "from .names import NAME\ndef room(): return NAME\n",
    "shelves/names.py": "NAME = 'Attic'\n",
}
PLAIN = '[sources.a]\ntype = "csv"\npath = "a.csv"\nid = "id"\n'
BRIEF = """
[formats.brief]
type = "xslt"
stylesheet = "brief.xsl"
namespace = "https://example.org/brief/"
schema = "https://example.org/brief.xsd"
"""
EVERYTHING = f"""{PLAIN}stylesheet = "map.xsl"
steps = [
  {{ do = "drop", where = {{ field = "@key", one_of = "withdrawn.txt" }} }},
  {{ do = "lookup", field = "dc:type", table = "types.csv" }},
  {{ do = "enrich", field = "dc:subject", vocabulary = "crops.ttl" }},
  {{ do = "own:shelve" }},
  {{ do = "own:trip", at = 700, by = "waiting" }},
]
[[links]]
source = "a"
target = "a"
rules = [{{ source = "dc:title" }}]
{BRIEF}"""


def rows(count):
    chance = random.Random(1)
    words = ["".join(chance.choices("abdegiklmnorstu", k=7)) for _ in range(2000)]

    def some(k):
        return " ".join(chance.choices(words, k=k)).title()

    return [(str(n), some(5), some(2), str(1950 + n % 50)) for n in range(count)]


def project(folder, config, count=3):
    site = Site(folder, '[server]\nbase_url = "http://example.org/"\n' + config)
    for name, text in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    table = rows(count)
    table += [(f"copy{row[0]}", *row[1:]) for row in table[10::10]]
    with (folder / "a.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("id", "title", "creator", "date"), *table])
    return site


def step(table):
    return f"{PLAIN}steps = [{{ {table} }}]\n"


def lines(site, *arguments):
    return sorted(re.sub(r"\d{4}-\d\d-\d\dT[\d:]+Z", "", site.export(*arguments)).splitlines())


@pytest.fixture(scope="module")
def projects(tmp_path_factory):
    return tmp_path_factory.mktemp("projects")


@pytest.fixture
def folder(projects, tmp_path):
    return projects / tmp_path.name


@pytest.fixture(scope="module")
def dask(tmp_path_factory, projects):
    """Shared by the tests that leave it as it is."""
    with dask_cluster(tmp_path_factory.mktemp("dask"), projects) as dask:
        dask.start_workers("one", "two")
        yield dask


@pytest.fixture
def spare(tmp_path, projects):
    with dask_cluster(tmp_path, projects) as dask:
        yield dask


@contextmanager
def once_held(dask, act):
    """Do something to the cluster while a worker is in the middle of a batch."""
    held = dask.folder / "held"
    thread = threading.Thread(
        target=lambda: act(eventually(lambda: held.exists() and held.read_text()))
    )
    thread.start()
    yield
    thread.join()


def test_the_export_is_that_of_a_local_run_though_a_worker_is_killed(folder, spare):
    needs.module("saxonche")
    local = project(folder / "local", EVERYTHING, 1500)
    site = project(folder / "spread", EVERYTHING + spare.config(), 1500)
    spare.start_workers("one", "two")
    with once_held(spare, spare.kill):
        assert site.harvest() == local.harvest() == {"new": 1648, "dropped": 1}
    assert len(spare.processes) == 2
    for format in ("nt", "brief"):
        assert lines(site, "--format", format) == lines(local, "--format", format)
    assert rows(1)[0][1].upper() in site.export("--format", "brief")
    export = site.export()
    assert all(export.count(text) >= 1648 for text in ('"Attic"', '"Book"', "example.org/oat>"))
    assert export.count("sameAs") == 2 * 149


def test_a_remap_runs_todays_code_and_not_what_the_workers_remember(folder, dask):
    site = project(folder, step('do = "own:shelve"') + dask.config())
    site.harvest()
    (folder / "shelves/names.py").write_text("import os\nNAME = os.environ['WORKER'] + ' up'\n")
    assert site.remap() == {"changed": 3}
    assert len(re.findall('"(one|two) up"', site.export())) == 3


@pytest.mark.parametrize(
    "rules", [[], [{"source": "dc:title", "threshold": 0.8}, {"source": "dc:date"}]]
)
def test_linking_is_spread_over_the_workers_and_finds_the_same(dask, rules, monkeypatch):
    from distributed import Client

    from oai2lod.jobs.cluster.client import Cluster

    monkeypatch.setattr(matcher, "_PART", 100)
    ones = rows(600)
    others = list(damaged(((f"t{row[0]}", *row[1:]) for row in ones), WEB))
    table = LinkSettings(source="a", target="b", rules=rules)
    changed = {row[0] for row in ones[:300] + others[-5:]}
    with (
        closing(Cluster(ClusterSettings(scheduler=dask.address))) as cluster,
        Client(dask.address, set_as_default=False) as client,
    ):

        def done():
            return client.run(lambda dask_worker: dask_worker.state.executed_count)

        before = done()
        for sides in ((ones, others), (ones + others, None)):
            sources, targets = (side and works(side) for side in sides)
            for only in (None, changed):
                found = find_pairs(table, sources, targets, only, cluster)
                assert found == find_pairs(table, sources, targets, only)
                assert len(found.pairs) > 100
        assert [count - before[worker] > 4 for worker, count in done().items()] == [True, True]


def test_a_workflow_is_sent_once_for_all_its_batches(folder, dask):
    from distributed import Client

    def sent(dask_scheduler):
        return {entry.key for entry in dask_scheduler.transition_log}

    with Client(dask.address, set_as_default=False) as client:
        before = client.run_on_scheduler(sent)
        project(folder, PLAIN + dask.config(), 2000).harvest()
        kinds = Counter(key.split("-")[1] for key in client.run_on_scheduler(sent) - before)
    assert kinds["baggage"] == 1 < kinds["work"]


def test_a_file_that_a_step_opens_fails_the_run_and_sets_nothing_aside(folder, dask):
    site = project(folder, step('do = "own:read"') + dask.config())
    ran = site.run("harvest", "--json", status=1)
    assert "has no file types.csv, for sources.a.steps[1] (own:read)" in ran.json()[0]["error"]
    assert not ran.json()[0]["set_aside"]


def test_a_worker_says_what_it_lacks(folder, spare, monkeypatch):
    needs.module("saxonche")
    needs.module("tzfpy")
    plug_ins = folder / "plug-ins"
    plug_ins.mkdir(parents=True)
    monkeypatch.syspath_prepend(plug_ins)
    for name in ("ours_only", "outdated"):
        (plug_ins / f"{name}.py").write_text("def step(record): pass\n")
    (plug_ins / "ours-1.dist-info").mkdir()
    (plug_ins / "ours-1.dist-info/METADATA").write_text("Name: ours\nVersion: 1\n")
    (plug_ins / "ours-1.dist-info/entry_points.txt").write_text("[oai2lod.steps]\nplug = plug:Plug")
    (plug_ins / "plug.py").write_text(
        "import oai2lod\nclass Plug(oai2lod.Step):\n    def apply(self, record, context): pass"
    )
    monkeypatch.setattr(settings, "_registered", settings._registered.__wrapped__)
    spare.start_workers("bare", preamble="sys.modules.update(saxonche=None, tzfpy=None)")
    (spare.folder / "bare/outdated.py").write_text("def step(record): record.fields.clear()\n")
    locate = 'do = "add", field = "at", value = "59.9, 10.7" }, { do = "locate", point = "at"'
    for config, message in {
        PLAIN + BRIEF: "oai2lod[xslt3]",
        step(locate + ', country = "NO"'): "oai2lod[geo]",
        step('do = "ours_only:step"'): "cannot import ours_only; install it there",
        step('do = "plug"'): "cannot import plug; install it there",
        step('do = "outdated:step"'): "another version of outdated",
    }.items():
        said = project(folder, config + spare.config()).run("harvest", status=1).err
        assert f"cluster {spare.address}: the worker bare " in said and message in said


def test_a_worker_needs_the_same_release(folder, spare):
    site = project(folder, PLAIN + spare.config())
    (older := spare.folder / "old/oai2lod-0.9.dist-info").mkdir(parents=True)
    (older / "METADATA").write_text("Name: oai2lod\nVersion: 0.9\n")
    spare.start_workers("old")
    assert "the worker old has oai2lod 0.9 " in site.run("harvest", status=1).err
    spare.kill("old")
    spare.start_workers("none", preamble="sys.modules['oai2lod'] = None")
    assert "a worker lacks oai2lod" in site.run("harvest", status=1).err


@pytest.mark.parametrize(
    ("workers", "message"),
    [
        ("a", "every worker has gone"),
        ("abc", "2 workers died while they had the records from 0 to 2"),
    ],
)
def test_a_batch_that_kills_its_workers_fails_the_run(folder, spare, workers, message):
    site = project(folder, step('do = "own:trip", at = 1, by = "dying"') + spare.config("3s"))
    spare.start_workers(*workers)
    assert message in site.run("harvest", status=1).err


@pytest.mark.parametrize("how", ["SIGKILL", "SIGSTOP"])
def test_a_lost_scheduler_fails_the_run_and_the_next_completes_it(folder, spare, dask, how):
    needs.posix()
    config = step('do = "own:trip", at = 1200, by = "waiting"')
    site = project(folder, config + spare.config("3s"), 1500)
    spare.start_workers("one")
    with once_held(spare, lambda _: spare.processes["scheduler"].send_signal(getattr(signal, how))):
        (failed,) = site.run("harvest", "--json", status=1).json()
    assert "the scheduler was lost" in failed["error"]
    (dask.folder / "held").touch()
    site = project(folder, config + dask.config(), 1500)
    assert site.harvest()["new"] == 1649 - failed["new"]
    local = project(folder / "local", config, 1500)
    local.harvest()
    assert lines(site) == lines(local)


def test_no_workers_and_no_scheduler(folder, spare):
    site = project(folder, PLAIN + spare.config("2s"))
    assert "there is no worker after 2 s" in site.run("harvest", status=1).err
    spare.kill("scheduler")
    said = site.run("harvest", status=1).err
    assert f"cluster {spare.address}: the scheduler cannot be reached" in said


def test_linking_that_finds_no_workers_is_made_up_for(folder, spare, dask):
    site = project(folder, PLAIN, 30)
    site.harvest()
    config = PLAIN + '[[links]]\nsource = "a"\ntarget = "a"\n'
    said = project(folder, config + spare.config("2s"), 30).run("link", status=1).err
    assert "there is no worker" in said
    assert project(folder, config + dask.config(), 30).harvest() == {"unchanged": 32}
    assert site.export().count("sameAs") == 4


def test_tls_comes_from_dasks_own_config(folder, tmp_path, projects, monkeypatch):
    needs.module("distributed")
    openssl = needs.program("openssl", "openssl")
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=dask -keyout key.pem -out cert.pem"
    prepare([openssl, *request.split()], tmp_path)
    files = {"CA_FILE": "cert.pem"} | {
        f"{role}__{kind.upper()}": f"{kind}.pem"
        for role in ("SCHEDULER", "WORKER", "CLIENT")
        for kind in ("cert", "key")
    }
    for name, file in files.items():
        monkeypatch.setenv(f"DASK_DISTRIBUTED__COMM__TLS__{name}", str(tmp_path / file))
    with dask_cluster(tmp_path, projects, "tls") as dask:
        dask.start_workers("one")
        site = project(folder, PLAIN + dask.config())
        # This process read Dask's config before there was any.
        assert "no distributed.comm.tls.ca-file" in site.run("harvest", status=1).err
        assert site.start("harvest").wait() == 0
    assert site.export().count("/title>") == 3


@pytest.mark.parametrize("address", ["host:8786", "tcp://host", "tcp://me:secret@host:8786"])
def test_a_wrong_address_is_refused(tmp_path, address):
    said = project(tmp_path, f'{PLAIN}[cluster]\nscheduler = "{address}"').run("harvest", status=2)
    assert "cluster.scheduler" in said.err and "write it like" in said.err
    assert "secret" not in said.err


def test_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    site = project(tmp_path, f'{PLAIN}[cluster]\nscheduler = "tcp://127.0.0.1:{needs.free_port()}"')
    assert 'pip install "oai2lod[cluster]"' in site.run("harvest", status=2).err
