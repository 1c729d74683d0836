"""Harvesting, reviewing, uploading and rolling back."""

import threading
from unittest.mock import Mock

import pytest

from oai2lod.jobs.console.reports import Reports
from oai2lod.jobs.serving.launcher import Launcher
from tests.support.site import eventually
from tests.web.admin.office import (
    HERRING,
    RYE,
    RYE_PERHAPS,
    Browser,
    inbox,
    item,
    linking,
    package,
    parse,
    table,
    user,
    with_manager,
    words,
    write,
)

SAME = "SELECT * { ?a <http://www.w3.org/2002/07/owl#sameAs> ?b }"
TITLES = "SELECT ?t { ?i <http://purl.org/dc/elements/1.1/title> ?t }"


@pytest.fixture(scope="module")
def site(tmp_path_factory, in_process):
    folder = tmp_path_factory.mktemp("site")
    sources = "".join(map(table, ("maps", "coins", "books", "missing")))
    site = with_manager(
        folder, sources + inbox(folder, "inbox", 'max_size = "10kB"') + linking("maps", "coins")
    )
    write(site, "maps", {1: RYE, 2: HERRING})
    write(site, "coins", {1: RYE_PERHAPS, 2: HERRING})
    site.harvest("maps", "coins")
    with site.serving() as site.web:
        site.maria = Browser(site.base).log_in("maria")
        yield site


def test_a_harvest_is_shown_with_its_differences_and_rolled_back(site):
    maria, identifier = site.maria, item("books", 1)
    for title in ("First title", "Second title"):
        write(site, "books", {1: (title, *HERRING[1:])})
        run = maria.outcome(maria.post("sources/books/harvest"))["run"]
    assert (run["changed"], run["user"]) == (1, "maria")
    assert ("Second title",) in site.web.select(TITLES)
    (changed,) = maria.json("sources/books/items", run=run["run"])["items"]
    page = parse(maria.get("item", id=changed["identifier"]))
    assert page.xpath("//dd/del/span[2]/text()") == ["First title"]
    assert page.xpath("//dd/ins/span[2]/text()")[0] == "Second title"

    path = f"runs/{run['run']}/rollback"
    assert "1 item will be as before" in words(maria.get(path))
    assert ("Second title",) in site.web.select(TITLES)
    assert maria.outcome(maria.post(path))["state"] == "complete"
    assert ("First title",) in site.web.select(TITLES)
    assert "undone by" in words(maria.get(f"runs/{run['run']}"))
    assert "paused by a rollback" in words(maria.get("sources/books"))
    last = maria.json("item", id=identifier)["events"][-1]
    assert (last["type"], last["user"]) == ("rollback", "maria")
    listed = [(e["type"], e["user"]) for e in maria.json("events")["events"][:2]]
    assert listed == [("rollback", "maria"), ("harvest", "maria")]
    assert "maria" in maria.get("item/premis", id=identifier, output="turtle").text

    assert "nothing to take back" in words(maria.get(path))
    assert "nothing to take back" in maria.outcome(maria.post(path))["error"]


def test_a_failed_harvest_says_why(site):
    started = site.maria.post("sources/missing/harvest")
    assert site.maria.outcome(started)["state"] == "failed"
    for path in (started.headers["Location"], "", "sources/missing"):
        assert "missing.csv" in words(site.maria.get(path))


def test_a_pair_is_shown_side_by_side_accepted_undone_and_rejected(site):
    maria = site.maria
    path = f"links/{maria.json('links')[0]['id']}"
    page = parse(maria.get(path))
    assert page.xpath("//tr[th='Title']//mark/text()") == ["Finnish", "Swedish"]
    pair = dict(page.xpath("//form[@id='pair-1']")[0].fields)
    for decision, state, links in (
        ("accept", "accepted", 4),
        ("forget", "review", 2),
        ("reject", "rejected", 2),
    ):
        answer = maria.post(path, {"Accept": "application/json"}, **pair, decision=decision)
        assert maria.outcome(answer)["state"] == "complete"
        assert len(maria.json(path, state=state)["pairs"]) == 1
        assert len(site.web.select(SAME)) == links
    assert "Nothing is left to review" in words(maria.get(path))
    event = maria.json("events")["events"][0]
    ends = f"{item('maps', 1)} and {item('coins', 1)}"
    assert (event["user"], event["detail"]) == ("maria", f"rejected a link: {ends}")
    assert maria.post(path, **pair, decision="maybe").status_code == 400


def test_a_decided_pair_leaves_the_list_at_once_and_returns_if_its_job_dies(site, monkeypatch):
    dies = threading.Event()
    monkeypatch.setattr(Launcher, "run", lambda *_: dies.wait(60))
    maria = site.maria
    path = f"links/{maria.json('links')[0]['id']}"
    (pair,) = maria.json(path, state="link")["pairs"]
    page = maria.post(path, **pair, decision="reject").headers["Location"]
    assert "1 decision being saved" in words(maria.get(page))
    assert maria.json(page)["pairs"] == []
    dies.set()
    eventually(lambda: "was not saved: the job ended" in words(maria.get(page)))
    assert maria.json(page)["pairs"] == [pair]


def test_a_slow_report_asks_the_visitor_to_come_back(site, monkeypatch):
    monkeypatch.setattr(Reports, "get", Mock(side_effect=TimeoutError))
    for path in ("quality", "sources/maps/places", "runs/1/rollback"):
        response = site.maria.get(path)
        assert (response.status_code, response.headers["Refresh"]) == (202, f"2; url=/admin/{path}")


def test_a_script_uploads_a_package_which_is_published_only_if_sound(site):
    script = Browser(site.base, user(site, "token", "maria").out.strip())

    def upload(content, source="inbox"):
        return script.post(f"sources/{source}/upload", files={"package": ("../a.zip", content)})

    refused = upload(package(site, without="1/mapped.xml"))
    assert "1/mapped.xml" in script.outcome(refused)["package"]["problems"][0]
    assert "is rejected" in words(site.maria.get(refused.headers["Location"]))
    assert script.outcome(upload(b"no zip"))["state"] == "failed"
    assert not list((site.folder / "inbox").iterdir())

    taken = upload(package(site))
    assert script.outcome(taken)["run"]["new"] == 1
    assert "accepted, with 1 item" in words(site.maria.get(taken.headers["Location"]))
    assert ("From a package",) in site.web.select(TITLES)
    uploads = [e for e in script.json("events")["events"] if e["type"] == "upload"]
    assert [(e["user"], e["outcome"]) for e in uploads] == [
        ("maria", outcome) for outcome in ("success", "fail", "fail")
    ]

    for size in (10 * 1024 + 1, 100_000):
        assert "10,240 bytes" in upload(bytes(size)).json()["error"]
    assert upload(package(site), "maps").status_code == 409
    assert script.post("sources/inbox/upload").status_code == 400
    unsealed = site.maria.post("sources/inbox/upload", files={"package": package(site)}, seal="")
    assert unsealed.status_code == 403
    eventually(lambda: not list(site.folder.glob("data/console/*/*/")))
