import os
import re
import subprocess
import threading
import time
from contextlib import closing

import psutil

from oai2lod.archive import runs
from oai2lod.archive.database import Archive
from oai2lod.config.storage import Storage
from oai2lod.jobs.status import status_of
from oai2lod.project import Project
from tests.support.needs import free_port
from tests.support.site import COMMAND, Site, Web, eventually, is_alive, oai_source
from tests.support.upstream import Reply, Upstream, dc, on_page, synthetic

COUNT = "SELECT (COUNT(*) AS ?n) { ?s a oai2lod:Item }"


def last_run(web, name="a"):
    return web.get("health").json()["sources"][name]["last_run"] or {}


def held_at(upstream, page):
    """Makes the server keep one page back until the event is set."""
    release = threading.Event()
    upstream.spoil = on_page(lambda reply: release.wait(90) and reply, page)
    return release


def test_serve_url_is_up_at_once_fills_and_harvests_nothing_again(upstream, tmp_path):
    release, port = held_at(upstream, 1), free_port()
    web = Web(f"http://127.0.0.1:{port}/")
    for is_restart in (False, True):
        command = [*COMMAND, "serve", upstream.url, "-p", str(port)]
        with subprocess.Popen(command, cwd=tmp_path) as server, web.session:
            try:
                eventually(web.is_up)
                if not is_restart:
                    eventually(lambda: web.select(COUNT) == [("4",)])
                    assert "being harvested" in web.get().text.lower()
                    release.set()
                eventually(lambda: web.select(COUNT) == [("10",)])
                eventually(lambda: last_run(web, "repository")["outcome"] == "complete")
                if is_restart:
                    time.sleep(2)
                    assert upstream.requests == []
                    assert last_run(web, "repository")["run"] == 1
            finally:
                server.terminate()
        # Windows gives a process no chance to end in good order.
        assert server.returncode == 0 or os.name != "posix"
        upstream.forget_requests()


def test_the_schedule_runs_beside_a_source_that_hangs_and_one_that_fails(upstream, tmp_path):
    with Upstream(synthetic(1)) as hanging, Upstream(spoil=lambda *_: Reply(b"", 500)) as failing:
        release = held_at(hanging, 0)
        every = 'every = "1s"'
        others = oai_source(hanging, "hanging", every) + oai_source(failing, "failing")
        site = Site(tmp_path, others + oai_source(upstream, more=every))
        with site.serve_command() as web:
            eventually(lambda: web.select(COUNT) == [("10",)])
            upstream.put("later", dc(title="Later"))
            eventually(lambda: web.select(COUNT) == [("11",)])
            assert len(hanging.asked("ListRecords")) == 1
            eventually(lambda: web.get("health").json()["status"] == "degraded")
            assert "500" in last_run(web, "failing")["error"]
            metrics = web.get("metrics").text
            assert 'oai2lod_harvest_failing{source="failing"} 1' in metrics
            assert 'oai2lod_records{source="a"} 11' in metrics
            samples = [line for line in metrics.splitlines() if not line.startswith("#")]
            assert all(re.fullmatch(r"oai2lod_\w+(\{.*\})? [\d.]+", line) for line in samples)
            children = psutil.Process(web.process.pid).children(recursive=True)
            web.process.kill()
        eventually(lambda: not any(map(is_alive, children)))
        release.set()
    assert "interrupted" in site.run("status", "hanging").out


def test_a_server_shows_a_harvest_beside_it_and_notices_an_edited_config(upstream, tmp_path):
    site, base = Site(tmp_path, oai_source(upstream)), "http://example.org/from-flag/"
    with site.serve_command("--no-harvest", "--workers", "2", "-b", base) as web:
        assert web.select(COUNT) == [("0",)]
        site.harvest()
        assert web.select(COUNT) == [("10",)]
        assert f"<{base}resource/item/" in site.export()
        site.path.write_text("this is not TOML")
        eventually(lambda: "is not used" in (tmp_path / "serve.log").read_text())
        step = 'steps = [{ do = "add", field = "dc:source", value = "Edited" }]'
        site.configure(oai_source(upstream, more=step))
        eventually(lambda: len(web.select("SELECT ?s { ?s dc:source 'Edited' }")) == 10)
    assert len(upstream.asked("ListRecords")) == 3


def test_a_second_writer_is_told_who_holds_the_lock_and_waits(upstream, tmp_path):
    release, site = held_at(upstream, 1), Site(tmp_path, oai_source(upstream))
    with site.start("harvest") as first:
        eventually(lambda: upstream.asked("ListRecords"))
        with site.start("harvest", stderr=subprocess.PIPE, text=True) as second:
            told = second.stderr.readline()
            release.set()
    assert f"waiting for process {first.pid} (harvest of a" in told
    assert (first.returncode, second.returncode) == (0, 0)


def test_what_is_due(upstream, tmp_path):
    def due_in(more):
        site.configure(oai_source(upstream, more=more))
        with closing(Archive(Storage(tmp_path / "data"))) as archive:
            due = status_of(Project.load(site.path), archive, "a").due
        return due and round((due - time.time()) / 300) * 5

    site = Site(tmp_path, oai_source(upstream))
    assert due_in("") == 0
    site.harvest()
    assert (due_in(""), due_in('every = "2h"'), due_in('sets = "other"')) == (None, 120, 0)
    with closing(Archive(Storage(tmp_path / "data"))) as archive, archive.writing() as transaction:
        (run,) = runs.latest(transaction.connection, "a", "harvest")
        run.started -= 5 * 86400
        runs.save(transaction, run)
    assert due_in('every = "1d"') < 0
    assert due_in('every = "30 2 * * *"') < 0
    upstream.spoil = lambda *_: Reply(b"", 500)
    for minutes in (5, 10):
        site.harvest(status=1)
        assert due_in('every = "1d"') == minutes
