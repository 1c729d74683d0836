"""The real thing: several web workers, and jobs in processes of their own."""

import threading

import psutil

from tests.support.site import eventually, is_alive, oai_source
from tests.support.upstream import Upstream, on_page, synthetic
from tests.web.admin.office import Browser, parse, with_manager, words


def test_a_job_shows_its_progress_in_every_worker_and_ends_with_a_killed_server(
    tmp_path, in_process
):
    go_on = threading.Event()
    stalling = on_page(lambda reply: go_on.wait(120) and reply)
    with Upstream(synthetic(30), page_size=10, spoil=stalling) as upstream:
        site = with_manager(tmp_path, oai_source(upstream))
        with site.serve_command("--no-harvest", "--workers", "2") as web:
            maria = Browser(site.base).log_in("maria")
            action = maria.post("sources/a/harvest").headers["Location"]
            eventually(lambda: "10 of 30 records read" in words(maria.get(action)))
            # Each request has a connection of its own, which either worker may take.
            assert {maria.post("sources/a/harvest").headers["Location"] for _ in range(8)} == {
                action
            }
            for path in (action, "", "runs/1"):
                page = maria.get(path)
                assert page.headers["Refresh"].startswith("2; url=/admin")
                assert parse(page).xpath("//progress/@value") == ["10"]
                (pause,) = parse(page).xpath("//a[.='Pause']/@href")
                assert "Refresh" not in maria.get(pause).headers
            children = psutil.Process(web.process.pid).children(recursive=True)
            assert any("console-job" in child.cmdline() for child in children)
            web.process.kill()
            eventually(lambda: not any(map(is_alive, children)))
        go_on.set()
        with site.serving():
            report = maria.json(action)
            assert (report["state"], maria.json("runs/1")["outcome"]) == ("interrupted",) * 2
            assert "Refresh" not in maria.get().headers
            again = maria.outcome(maria.post("sources/a/harvest"))
            assert (again["state"], again["run"]["new"]) == ("complete", 20)
    assert not list(tmp_path.glob("data/console/*"))
