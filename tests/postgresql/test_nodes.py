"""Several nodes on one database, and connections that break."""

import subprocess
import threading
from contextlib import ExitStack, closing, contextmanager

from sqlalchemy import Engine, event

from oai2lod.archive import users
from oai2lod.archive.database import Archive
from oai2lod.config.storage import Storage
from tests.support.databases import PASSWORD, postgresql_server, sql
from tests.support.site import Site, eventually, oai_source
from tests.support.upstream import Upstream, dc, synthetic

TITLES = "SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s dc:title ?t }"
RUNS = "SELECT outcome FROM runs WHERE kind = 'harvest' ORDER BY id"


def nodes(folder, url, upstream):
    return [Site(folder / name, f'database = "{url}"\n{oai_source(upstream)}') for name in "xy"]


@contextmanager
def stalling(upstream, after):
    """Later pages of a list wait for the end of the block. Gives an event for the first of them."""
    reached, released, pages = threading.Event(), threading.Event(), []

    def stall(request, reply):
        pages.append(request)
        if len(pages) > after:
            reached.set()
            released.wait(120)
        return reply

    upstream.spoil = stall
    try:
        yield reached
    finally:
        upstream.spoil = None
        released.set()


def in_graph(web):
    response = web.get("sparql", query=TITLES)
    return response.ok and int(response.json()["results"]["bindings"][0]["n"]["value"])


def test_one_node_harvests_all_follow_and_another_takes_over(postgresql, tmp_path):
    url = postgresql.database()
    with Upstream(synthetic(40), page_size=4) as upstream, ExitStack() as stack:
        sites = nodes(tmp_path, url, upstream)
        with stalling(upstream, 7) as reached:
            first = stack.enter_context(sites[0].serve_command())
            assert reached.wait(120)
            second = stack.enter_context(sites[1].serve_command())
            assert 0 < eventually(lambda: in_graph(second)) < 40
            assert second.get("health").json()["sources"]["a"]["last_run"]["outcome"] == "running"
            assert sql(url, RUNS) == [("running",)]
            first.process.kill()
            eventually(lambda: len(sql(url, RUNS)) == 2)
        eventually(lambda: in_graph(second) == 40)
        first = stack.enter_context(sites[0].serve_command())
        eventually(lambda: in_graph(first) == 40)
        eventually(lambda: sql(url, RUNS) == [("interrupted",), ("complete",)])

        with closing(Archive(Storage(tmp_path, url))) as archive, archive.writing() as transaction:
            users.add(transaction, users.User("ada", True, []), "hash")
            token = {"Authorization": f"Bearer {users.issue(transaction, 'ada', 'script', None)}"}
        upstream.put("new", dc(title="New"))
        with stalling(upstream, 0) as reached:
            asked = first.request("POST", "admin/sources/a/harvest", headers=token).json()
            assert reached.wait(120)
            again = second.request("POST", "admin/sources/a/harvest", headers=token).json()
            assert (again["action"], again["state"]) == (asked["action"], "running")
        eventually(lambda: in_graph(second) == 41)
        assert len(sql(url, RUNS)) == 3
    assert not any("rror" in (site.folder / "serve.log").read_text() for site in sites)


def test_a_job_that_has_lost_its_lock_writes_no_more(postgresql, tmp_path):
    url = postgresql.database()
    with Upstream(synthetic(40), page_size=4) as upstream:
        site, other = nodes(tmp_path, url, upstream)
        with stalling(upstream, 7) as reached:
            job = site.start("harvest", stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
            assert reached.wait(120)
            eventually(lambda: sql(url, "SELECT 1 FROM records"))
            ended = sql(
                url,
                "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity"
                " WHERE datname = current_database() AND application_name LIKE '%(harvest of a)'",
            )
            assert ended == [(True,)]
            # It waits for a transaction that had begun.
            with closing(Archive(Storage(tmp_path, url))) as archive, archive.writing():
                before = sql(url, "SELECT count(*) FROM changes")
        assert "lost its lock" in job.communicate()[0] and job.returncode == 1
        assert sql(url, "SELECT count(*) FROM changes") == before
        other.harvest()
    assert sql(url, RUNS) == [("interrupted",), ("complete",)]
    assert other.select(TITLES) == [("40",)]


def test_a_server_outlives_a_restart_of_its_database(tmp_path):
    with postgresql_server() as server, Upstream(synthetic(5)) as upstream:
        site = nodes(tmp_path, server.url, upstream)[0]
        with site.serve_command() as web:
            eventually(lambda: in_graph(web) == 5 and sql(server.url, RUNS) == [("complete",)])
            server.stop()
            for path in ("", "health", "oai?verb=Identify", "page/item/oai:upstream.example.org:0"):
                assert web.get(path).status_code == 503
            server.start()
            assert len(web.records()) == 5
            site.configure(f'database = "{server.url}"\n{oai_source(upstream, "b")}')
            eventually(lambda: web.get("health").json()["sources"].get("b", {}).get("records") == 5)
    log = (site.folder / "serve.log").read_text()
    assert "cannot use the archive" in log and PASSWORD not in log and "Traceback" not in log


def test_a_lock_that_another_thread_lets_go_of_is_not_taken_for_lost(postgresql, tmp_path):
    with closing(Archive(Storage(tmp_path, postgresql.database()))) as archive, ExitStack() as held:
        held.enter_context(archive.exclusive("triple-store", "indexing"))

        def let_go(connection, cursor, statement, *_):
            if "pg_locks" in statement:
                held.close()

        event.listen(Engine, "before_cursor_execute", let_go)
        try:
            with archive.writing() as transaction:
                users.add(transaction, users.User("ada", True, []), "hash")
        finally:
            event.remove(Engine, "before_cursor_execute", let_go)
        assert not archive.is_held("triple-store")
        with archive.reading() as connection:
            assert users.exist(connection)
