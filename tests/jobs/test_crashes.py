"""A harvest that is killed, or runs out of disk, is finished by the next as if nothing happened."""

import os
import random
import shutil
import subprocess
import threading
import time

import psutil
import pytest

from oai2lod.graph.snapshots import GraphFolder
from tests.support import needs
from tests.support.site import OAI, Site, eventually, is_alive, is_deleted, oai_source
from tests.support.upstream import Upstream, dc, synthetic

EVERYTHING = "SELECT * { ?s ?p ?o } ORDER BY ?s ?p ?o"
BASE = '[server]\nbase_url = "http://example.org/"'


def kill_at(site, upstream, request, delay, *arguments):
    """Kill a harvest a little after its nth request. Gives the processes that it had started."""
    reached = threading.Event()

    def watch(_, reply):
        if len(upstream.requests) >= request:
            reached.set()
        return reply

    upstream.forget_requests()
    upstream.spoil = watch
    with site.start("harvest", *arguments, stdout=subprocess.DEVNULL) as process:
        eventually(lambda: reached.wait(0.5) or process.poll() is not None)
        time.sleep(delay)
        children = psutil.Process(process.pid).children(True) if process.poll() is None else []
        process.kill()
    upstream.spoil = None
    return children


def everything(site):
    return site.export(), site.select(EVERYTHING)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """A source that has changed since it was harvested, and how things should end."""
    with Upstream(synthetic(160), page_size=20) as upstream:
        site = Site(tmp_path_factory.mktemp("undisturbed"), oai_source(upstream) + BASE)
        site.harvest()
        shutil.copytree(site.folder / "data", site.folder / "before")
        for number, name in enumerate(list(upstream.items)):
            if number % 4 == 0:
                upstream.put(name, dc(title=f"Edited {number}"))
            elif number % 15 == 1:
                (upstream.delete if number % 2 else upstream.remove)(name)
        site.harvest("--full")
        yield upstream, site.folder / "before", everything(site)


@pytest.mark.parametrize("seed", range(20 if os.environ.get("CI") else 4))
def test_after_kill_9_the_next_run_ends_the_same(undisturbed, tmp_path, seed):
    upstream, before, expected = undisturbed
    rng, site = random.Random(seed), Site(tmp_path, oai_source(upstream) + BASE)
    if seed % 2:
        shutil.copytree(before, tmp_path / "data")
    # The last request is the tenth, and the commits and the graph come after it.
    kill_at(site, upstream, min(10, rng.randint(3, 14)), rng.random() ** 2 * 0.4, "--full")
    site.harvest(*(["--full"] if seed % 2 else []))
    assert everything(site) == expected


@pytest.mark.parametrize("kilobytes", [100, 700, 1100])
def test_after_a_full_disk_the_next_run_ends_the_same(undisturbed, tmp_path, kilobytes):
    resource = needs.module("resource")
    upstream, _, expected = undisturbed
    site = Site(tmp_path, oai_source(upstream) + BASE)

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes * 1024, kilobytes * 1024))

    with site.start(
        "harvest", preexec_fn=limit, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        message = process.communicate()[1].decode()
    assert process.returncode == 1
    assert "cannot use the archive" in message
    assert "Traceback" not in message
    site.harvest()
    assert everything(site) == expected


def test_no_worker_outlives_its_parent_and_workers_give_the_same_result(tmp_path):
    with Upstream(page_size=200) as upstream:
        for number in range(6000):
            upstream.put(str(number), dc(title=f"Title {number}"), datestamp="2020-01-01T00:00:00Z")
        site = Site(tmp_path, oai_source(upstream))
        children = kill_at(site, upstream, 30, 0)
        assert children
        eventually(lambda: not any(map(is_alive, children)))
        site.harvest()
    graph = GraphFolder(tmp_path / "data", site.base)
    for is_compacted in (False, True):
        assert (graph.state().loose_subjects == 0) == is_compacted
        titles = {title for (title,) in site.select("SELECT ?t { ?s dc:title ?t }")}
        assert titles == {f"Title {number}" for number in range(6000)}
        site.run("remap", "--outdated")


def test_a_lost_or_foreign_graph_is_rebuilt(undisturbed, tmp_path):
    upstream, before, expected = undisturbed
    site = Site(tmp_path, oai_source(upstream) + BASE)
    site.harvest()
    shutil.rmtree(tmp_path / "data/graph")
    assert everything(site) == expected
    shutil.rmtree(tmp_path / "data/graph")
    shutil.copytree(before / "graph", tmp_path / "data/graph")
    assert everything(site) == expected


@pytest.mark.parametrize("seed", range(2 if os.environ.get("CI") else 1))
def test_source_archive_graph_and_a_downstream_harvester_agree(tmp_path, seed):
    rng, truth, mirror, since = random.Random(seed), {}, {}, {}
    with Upstream(page_size=3) as upstream:
        site = Site(tmp_path, oai_source(upstream) + "[server]\noai_page_size = 4")

        def harvest_downstream(web):
            for number, page in enumerate(web.oai_pages(**since.copy())):
                if number == 0:
                    since["since"] = page.findtext("o:responseDate", namespaces=OAI)
                for record in page.iterfind("*/o:record", OAI):
                    name = record.findtext("*/o:identifier", namespaces=OAI)
                    mirror[name] = (
                        None
                        if is_deleted(record)
                        else record.findtext(".//dc:title", namespaces=OAI)
                    )
            return {name: title for name, title in mirror.items() if title}

        with site.serving() as web:
            for round in range(6):
                for name in rng.sample([f"r{number}" for number in range(25)], 9):
                    if name in truth and rng.random() < 0.4:
                        upstream.delete(name)
                        del truth[name]
                    else:
                        truth[name] = f"{name} of round {round}"
                        upstream.put(name, dc(title=truth[name]), sets=[rng.choice("xy")])
                if rng.random() < 0.5:
                    kill_at(site, upstream, rng.randint(2, 5), rng.random() * 0.1)
                    harvest_downstream(web)
                site.harvest()
                pairs = {(str(web.iri(name)), title) for name, title in truth.items()}
                assert set(web.select("SELECT ?s ?t { ?s dc:title ?t }")) == pairs
                exported = site.graph().query("SELECT ?s ?t { ?s dc:title ?t }")
                assert {(str(s), str(t)) for s, t in exported} == pairs
                assert harvest_downstream(web) == truth
